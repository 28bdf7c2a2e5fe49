import type { Caller } from "../../../../platform/access/caller.ts";
import { spend } from "../../../../platform/database/rate-limit.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import type { Clock } from "../../../../platform/runtime/clock.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

/** Counts against the contract, so that a partner gains nothing by signing more grants. Requests that come together take from its one row together. */
function partnerRequestCounter(sql: Sql, clock: Clock, perMinute: number): (caller: Caller) => Promise<void> {
  const rate = { what: "requests under this contract", count: perMinute, minutes: 1 };
  const take = (account: string, times: number): Promise<Refusal | null> =>
    spend(sql, rate, account, clock(), times).then(
      () => null,
      (error: unknown) => (error instanceof Refusal ? error : Promise.reject(error)),
    );

  const count = batched(async (accounts: string[]) => {
    const refusals: (Refusal | null)[] = [];
    await Promise.all(
      [...new Set(accounts)].map(async (account) => {
        const places = accounts.flatMap((each, place) => (each === account ? [place] : []));
        if (!(await take(account, places.length))) return;
        let refusal: Refusal | null = null;
        for (const place of places) refusals[place] = refusal ??= await take(account, 1);
      }),
    );
    return refusals;
  });

  return async ({ hops: [contract] }) => {
    const refusal = contract && (await count(contract.account));
    if (refusal) throw refusal;
  };
}

/** Throws a `Refusal` when the caller's contract is over its rate limit. */
export const countPartnerRequest: Loader<void, Caller> = sharedLoader(({ sql, clock, settings }) =>
  partnerRequestCounter(sql, clock, settings.partnerRequestsPerMinute),
);
