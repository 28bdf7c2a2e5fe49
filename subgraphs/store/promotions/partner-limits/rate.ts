import type { Caller } from "../../../../platform/access/caller.ts";
import { spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import type { Clock } from "../../../../platform/runtime/clock.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

/**
 * Counts requests against the partner's contract, so that a partner gains nothing by signing more grants. Requests that
 * arrive together are counted in one update of the contract's row.
 */
function partnerRequestCounter(sql: Sql, clock: Clock, perMinute: number): (caller: Caller) => Promise<void> {
  const rate = { what: "requests under this contract", count: perMinute, minutes: 1 };
  const trySpend = (account: string, times: number): Promise<Refusal | null> =>
    spendRateLimit(sql, rate, account, clock(), times).then(
      () => null,
      (error: unknown) => (error instanceof Refusal ? error : Promise.reject(error)),
    );

  const countRequest = batched(async (accounts: string[]) => {
    const refusals: (Refusal | null)[] = [];
    await Promise.all(
      [...new Set(accounts)].map(async (account) => {
        const indexes = accounts.flatMap((each, index) => (each === account ? [index] : []));
        const batchRefusal = await trySpend(account, indexes.length);
        if (!batchRefusal) return;
        // They do not all fit. Admit them one by one until one is refused, and refuse the rest.
        let refusal: Refusal | null = null;
        for (const index of indexes) {
          refusal ??= await trySpend(account, 1);
          refusals[index] = refusal;
        }
      }),
    );
    return refusals;
  });

  return async ({ hops: [contract] }) => {
    const refusal = contract && (await countRequest(contract.account));
    if (refusal) throw refusal;
  };
}

/** Throws a `Refusal` when the caller's contract is over its rate limit. */
export const countPartnerRequest: Loader<void, Caller> = sharedLoader(({ sql, clock, settings }) =>
  partnerRequestCounter(sql, clock, settings.partnerRequestsPerMinute),
);
