// Lists, registers and revokes the grants that a caller may manage.

import type { Grant, Prisma } from "../../../../generated/prisma/identity/client.ts";
import type { GrantRevokeInput } from "../../../../generated/schema/identity.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { inTransactionWithRevocations } from "../../tokens/revocations.ts";
import { storeNewGrants, verifyPartnerGrantChain } from "./grants.ts";

/**
 * The filter for the grants that a caller may manage: its own, and those delegated from it. For a contract's holder
 * that is every grant under the contract, whichever of its keys signed it.
 */
export function grantsUnder(caller: Caller): Prisma.GrantWhereInput {
  if (hasRight(caller, "PARTNERS_MANAGE")) return {};
  const [contract, ...below] = caller.hops;
  const ownGrant = below.at(-1);
  return { contractId: contract?.account ?? "", ...(ownGrant && { lineage: { has: ownGrant.grantId } }) };
}

export function listGrants(
  { db }: Runtime,
  caller: Caller,
  { organizationId, ...args }: PageArguments & { organizationId?: string | null },
): Promise<Connection<Grant>> {
  return paginate(args, "id", (page) =>
    db.grant.findMany({
      ...page,
      where: { organizationId: organizationId ?? undefined, ...grantsUnder(caller) },
      orderBy: [{ seenAt: "desc" }, { id: "asc" }],
    }),
  );
}

/**
 * Marks one grant as revoked. Grants delegated from it end too, because each use of a grant checks its whole lineage.
 */
export async function revokeGrant(
  runtime: Runtime,
  caller: Caller,
  { grantId: id, chain: grantChain }: GrantRevokeInput,
): Promise<void> {
  const presented = grantChain ? await verifyPartnerGrantChain(runtime, grantChain) : null;
  await inTransactionWithRevocations(runtime, async (tx, revoke) => {
    if (presented) await storeNewGrants(tx, presented);
    const { contractId, lineage, retiredAt } = requireFound(
      await tx.grant.findUnique({ where: { id } }),
      "grant",
      "grantId",
    );
    await requireMayManage(tx, caller, id);

    // Revoking a contract's current grant also revokes the grants for the partner's earlier keys.
    const endsContract = lineage.length === 1 && !retiredAt;
    const where = endsContract ? { contractId, OR: [{ id }, { retiredAt: { not: null } }] } : { id };
    await tx.grant.updateMany({ where: { ...where, revokedAt: null }, data: { revokedAt: runtime.clock() } });
    await revoke(endsContract ? contractId : id);
  });
}

/** Stores a grant that was delegated offline, so that it is known before its holder first signs in. */
export async function registerGrant(runtime: Runtime, caller: Caller, grantChain: string[]): Promise<void> {
  const verified = await verifyPartnerGrantChain(runtime, grantChain);
  await runtime.db.$transaction(async (tx) => {
    await storeNewGrants(tx, verified);
    await requireMayManage(tx, caller, verified.last.id);
  });
}

async function requireMayManage(tx: Transaction, caller: Caller, id: string): Promise<void> {
  if (await tx.grant.findFirst({ where: { id, ...grantsUnder(caller) } })) return;
  throw new Denial("FORBIDDEN", "A partner has a say only over its own grant and those delegated from it.");
}
