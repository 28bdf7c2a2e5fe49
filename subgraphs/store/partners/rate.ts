import type { Caller } from "../../../platform/access/caller.ts";
import { spend } from "../../../platform/database/rate-limit.ts";
import type { Runtime } from "../runtime.ts";

/** Counts against the contract, so that a partner gains nothing by signing more grants. */
export async function countPartnerRequest({ db, clock, settings }: Runtime, caller: Caller): Promise<void> {
  const [contract] = caller.hops;
  const rate = { what: "requests under this contract", count: settings.partnerRequestsPerMinute, minutes: 1 };
  if (contract) await spend(db, rate, contract.account, clock());
}
