import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { purchasesOf } from "../../customers/history/purchases.ts";
import { segmentsOf } from "../../customers/segments/segments.ts";
import type { Runtime } from "../../runtime.ts";
import { whereOpen } from "./open-visit.ts";

/** A wallet goes through all its facts for each question, so the number of purchases that it gets is limited. */
const LATEST_PURCHASES = 200;

export interface ShopperContext {
  segment: string | null;
  purchased: string[];
  store: Store | null;
  aisle: string | null;
}

/**
 * What the store tells a shopper's wallet about them. The store does not track phones, so the aisle is the category of
 * the latest scan. Anyone may ask a wallet, so it gets only the segment that a partner would see.
 */
export async function shopperContextOf(runtime: Runtime, shopperId: string): Promise<ShopperContext> {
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
  const latestGtins = new Set(purchases.slice(0, LATEST_PURCHASES).map(({ gtin }) => gtin));
  return {
    segment,
    purchased: [...latestGtins].filter((gtin) => gtin !== NO_GTIN),
    store: visit?.store ?? null,
    aisle: visit?.intents[0]?.product.category?.name ?? null,
  };
}
