import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Transaction } from "../../runtime.ts";

/**
 * The ids of the membership proofs of `offers` that a sale has already used. A proof can be used for only one basket.
 *
 * That sale also makes the proof's other offers expire. But expiry does not stop a hold, or a request that began just
 * before the sale, so this check is needed too.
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
