import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { purchasesOf } from "../../customers/history/purchases.ts";
import { segmentsOf } from "../../customers/segments/segments.ts";
import type { Runtime } from "../../runtime.ts";
import { whereOpen } from "./open-visit.ts";

/** A wallet reasons over all its facts at each question, so it is given only so many. */
const LATEST_PURCHASES = 200;

export interface ShopperContext {
  segment: string | null;
  purchased: string[];
  store: Store | null;
  aisle: string | null;
}

/** The store as a resource of the shopper's wallet. It does not track a phone, so the aisle is that of the latest scan. Anyone may come to ask a wallet, so it gets the segment as a partner would. */
export async function contextOf(runtime: Runtime, shopperId: string): Promise<ShopperContext> {
  const { db, clock } = runtime;
  const [[segment = null], purchases, visit] = await Promise.all([
    segmentsOf(runtime, [shopperId], false),
    purchasesOf(db, shopperId, RETAILER, clock()),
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
    purchased: [...new Set(purchases.slice(0, LATEST_PURCHASES).map(({ gtin }) => gtin))].filter(
      (gtin) => gtin !== NO_GTIN,
    ),
    store: visit?.store ?? null,
    aisle: visit?.intents[0]?.product.category?.name ?? null,
  };
}
