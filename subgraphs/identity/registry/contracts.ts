import type { Grant } from "../../../generated/prisma/identity/client.ts";
import { currentGrantId } from "../partners/contracts/terms.ts";
import type { Transaction } from "../runtime.ts";

/**
 * The grants of the contracts that let these partners have a subgraph now. A subgraph belongs to the partner and not to
 * one contract, so it stays when a new contract takes over from the old.
 */
export async function contentGrants(db: Transaction, organizationIds: string[], now: Date): Promise<Grant[]> {
  const contracts = await db.contract.findMany({
    where: {
      organizationId: { in: organizationIds },
      rights: { has: "CONTENT_MANAGE" },
      startsAt: { lte: now },
      endsAt: { gt: now },
    },
    select: { chain: true },
  });
  return db.grant.findMany({ where: { id: { in: contracts.map(currentGrantId) }, revokedAt: null } });
}
