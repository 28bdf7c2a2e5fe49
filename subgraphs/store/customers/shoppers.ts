import type { Shopper } from "../../../generated/prisma/store/client.ts";
import type { Transaction } from "../runtime.ts";

/**
 * Locks the shopper's row, and creates it first if it is missing. The update changes nothing, and only takes the lock.
 */
export async function lockShopper(tx: Transaction, id: string): Promise<Shopper> {
  const [shopper] = await tx.$queryRaw<[Shopper]>`
    INSERT INTO "Shopper" (id) VALUES (${id})
    ON CONFLICT (id) DO UPDATE SET segment = "Shopper".segment RETURNING *`;
  return shopper;
}
