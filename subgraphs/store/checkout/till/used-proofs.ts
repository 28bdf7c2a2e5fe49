import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Transaction } from "../../runtime.ts";

/**
 * A membership proof serves one basket. These are the proofs behind `offers` that a sale has used. That sale also ends the
 * proof's other offers, but their expiry time does not stop a hold, or a request that began a moment before the sale.
 */
export async function usedProofs(db: Transaction, offers: readonly Offer[]): Promise<Set<string | null>> {
  const ids = offers.flatMap(({ proofId }) => proofId ?? []);
  if (ids.length === 0) return new Set();
  const redeemed = await db.offer.findMany({
    where: { proofId: { in: ids }, state: "REDEEMED" },
    select: { proofId: true },
  });
  return new Set(redeemed.map(({ proofId }) => proofId));
}
