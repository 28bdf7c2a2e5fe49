import type { Store } from "../../../generated/prisma/store/client.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import type { Runtime } from "../runtime.ts";
import { segmentsOf } from "../segments/segments.ts";
import { purchasesOf } from "../till/history.ts";
import { whereOpen } from "./open-visit.ts";

export interface ShopperContext {
  segment: string | null;
  purchased: string[];
  store: Store | null;
  aisle: string | null;
}

/** The store as a resource of the shopper's wallet. It does not track a phone, so the aisle is that of the latest scan. */
export async function contextOf(runtime: Runtime, shopperId: string): Promise<ShopperContext> {
  const { db, clock } = runtime;
  const [[segment = null], purchases, visit] = await Promise.all([
    segmentsOf(runtime, [shopperId]),
    purchasesOf(db, shopperId, CHAIN, clock()),
    db.visit.findFirst({
      where: { shopperId, ...whereOpen(clock()) },
      include: {
        store: true,
        intents: { orderBy: { id: "desc" }, take: 1, include: { product: { include: { category: true } } } },
      },
    }),
  ]);
  return {
    segment,
    purchased: [...new Set(purchases.map(({ gtin }) => gtin))],
    store: visit?.store ?? null,
    aisle: visit?.intents[0]?.product.category?.name ?? null,
  };
}
