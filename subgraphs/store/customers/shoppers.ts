import type { Shopper } from "../../../generated/prisma/store/client.ts";
import type { Transaction } from "../runtime.ts";

/** Stands in for every erased shopper, so that their records no longer belong together. */
export const NOBODY = "erased";

/** Makes the shopper's row if this is their first visit. Two check-ins at once take turns on it. */
export async function lockShopper(tx: Transaction, id: string): Promise<Shopper> {
  const [shopper] = await tx.$queryRaw<[Shopper]>`
    INSERT INTO "Shopper" (id) VALUES (${id}) ON CONFLICT (id) DO UPDATE SET segment = "Shopper".segment RETURNING *`;
  return shopper;
}
