import type { Prisma } from "../../../../generated/prisma/identity/client.ts";
import type { GrantRevokeInput } from "../../../../generated/schema/identity.ts";
import { type Caller, holds } from "../../../../platform/access/caller.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { found } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { revoking } from "../../tokens/revocations.ts";
import { remember, verifyPartnerChain } from "./grants.ts";

/** The grants that a caller stands above. A partner's reach under its contract does not depend on which of its keys signed. */
export function grantsUnder(caller: Caller): Prisma.GrantWhereInput {
  if (holds(caller, "PARTNERS_MANAGE")) return {};
  const [contract, ...below] = caller.hops;
  const own = below.at(-1);
  return { contractId: contract?.account ?? "", ...(own && { lineage: { has: own.grantId } }) };
}

/** Marks the grant. Its descendants end with it, because every use of a grant looks at its whole lineage. */
export async function revokeGrant(
  runtime: Runtime,
  caller: Caller,
  { grantId: id, chain }: GrantRevokeInput,
): Promise<void> {
  const unseen = chain ? await verifyPartnerChain(runtime, chain) : null;
  await revoking(runtime, async (tx, revoke) => {
    if (unseen) await remember(tx, unseen);
    const { contractId, lineage, retiredAt } = found(await tx.grant.findUnique({ where: { id } }), "grant", "grantId");
    await requireAbove(tx, caller, id);

    // A contract's current grant takes with it those for the partner's earlier keys.
    const endsContract = lineage.length === 1 && !retiredAt;
    const where = endsContract ? { contractId, OR: [{ id }, { retiredAt: { not: null } }] } : { id };
    await tx.grant.updateMany({ where: { ...where, revokedAt: null }, data: { revokedAt: runtime.clock() } });
    await revoke(endsContract ? contractId : id);
  });
}

export async function registerGrant(runtime: Runtime, caller: Caller, chain: string[]): Promise<void> {
  const verified = await verifyPartnerChain(runtime, chain);
  await runtime.db.$transaction(async (tx) => {
    await remember(tx, verified);
    await requireAbove(tx, caller, verified.last.id);
  });
}

async function requireAbove(tx: Transaction, caller: Caller, id: string): Promise<void> {
  if (await tx.grant.findFirst({ where: { id, ...grantsUnder(caller) } })) return;
  throw new Denial("FORBIDDEN", "A partner has a say only over its own grant and those delegated from it.");
}
