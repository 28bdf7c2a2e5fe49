import type { Store } from "../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { type DiscountFacts, refusedBy } from "../../../platform/access/limits.ts";
import { type Benefit, discountOn } from "../../../platform/campaigns/terms.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { shelfPrice } from "../catalogue/prices.ts";
import type { Transaction } from "../runtime.ts";

/** What a benefit would take off a product at today's price in a store. */
export async function discountFacts(
  db: Transaction,
  store: Store,
  gtin: string,
  benefit: Benefit,
): Promise<DiscountFacts> {
  const product = await db.product.findUniqueOrThrow({
    where: { gtin },
    include: { storePrices: { where: { storeId: store.id } } },
  });
  const priceMinor = shelfPrice(product, store, product.storePrices[0])?.minor ?? 0;
  return { priceMinor, off: { minor: discountOn(priceMinor, benefit), currency: store.currency } };
}

/**
 * Refuses an offer that is larger than a link allows. Where a link limits money, it returns the most that the offer may
 * ever take off, so that a price that rises later cannot carry it past the limit.
 */
export async function boundDiscount(
  db: Transaction,
  caller: Caller,
  store: Store,
  gtin: string,
  benefit: Benefit,
): Promise<number | null> {
  if (caller.limits.every((link) => (link.maxDiscount ?? link.maxPercent ?? link.spending) === undefined)) return null;
  const discount = await discountFacts(db, store, gtin, benefit);
  for (const [index, link] of caller.limits.entries()) {
    const [limit] = refusedBy(link, { discount });
    if (limit)
      throw new Refusal(
        "DISCOUNT_TOO_LARGE",
        `This offer is over the ${limit} limit of ${caller.hops[index]?.holder}.`,
      );
  }
  return discount.off.minor;
}
