import type { Contract, Grant } from "../../../../generated/prisma/identity/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime } from "../../runtime.ts";
import { currentGrantId } from "./terms.ts";

/** An organisation's contracts, newest first. */
export function listContracts(
  { db }: Runtime,
  { organizationId, ...args }: PageArguments & { organizationId: string },
): Promise<Connection<Contract>> {
  return paginate(args, "id", (page) =>
    db.contract.findMany({ ...page, where: { organizationId }, orderBy: { id: "desc" } }),
  );
}

/** The contract at the top of the caller's grant chain. Null if the caller is not a partner. */
export function contractOfCaller({ db }: Runtime, caller: Caller): Promise<Contract | null> {
  return db.contract.findUnique({ where: { id: caller.hops[0]?.account ?? "" } });
}

export function latestContractWithKey({ db }: Runtime, publicKey: string): Promise<Contract | null> {
  return db.contract.findFirst({ where: { publicKey }, orderBy: { id: "desc" } });
}

/** The grant for the contract's current key. */
export function currentGrantOf({ db }: Runtime, contract: Contract): Promise<Grant> {
  return db.grant.findUniqueOrThrow({ where: { id: currentGrantId(contract) } });
}
