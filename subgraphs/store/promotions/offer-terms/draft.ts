import type { OfferTerms } from "../../../../domain/campaigns/terms.ts";
import { largestValue } from "../../../../domain/campaigns/terms.ts";
import { unitConditionsOf } from "../../../../domain/campaigns/unit-conditions.ts";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import type { Limits } from "../../../../platform/access/limits.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import { endOfDay } from "../../../../platform/runtime/local-time.ts";
import type { ShelfItem } from "../../catalogue/products/shelf.ts";
import { shelfItems } from "../../catalogue/products/shelf.ts";
import type { Transaction } from "../../runtime.ts";
import type { ScanContext } from "../campaigns/conditions.ts";
import type { Campaign } from "../campaigns/lifecycle.ts";

interface Origin {
  terms: OfferTerms;
  campaign?: Campaign;
  /** Missing for an offer from one of the retailer's own campaigns. */
  publisher?: Caller;
}

/** An offer that has been calculated for a store and a product, but not yet given to a shopper. */
export interface DraftOffer extends Origin {
  store: Store;
  /** The scanned product, or a bundle's products. Empty for an offer that covers a whole selection of products. */
  products: ShelfItem[];
  /** The most that the offer can be worth. */
  maxMinor: number;
  expiresAt: Date;
  /** The limits of each grant in the publisher's grant chain. */
  limits: Limits[];
  /** For each of those grants, the account that the offer's cost counts against. */
  accounts: string[];
}

export async function draftOffer(
  db: Transaction,
  origin: Origin,
  { store, product }: ScanContext,
  now: Date,
): Promise<DraftOffer> {
  const { terms, campaign, publisher } = origin;
  const { benefit, covers } = terms;
  const ownProducts = ownProductsOf(benefit);
  const scannedProducts = product && !covers ? [product] : [];
  const products = ownProducts ? await shelfItems(db, store, ownProducts) : scannedProducts;
  const prices = products.flatMap(({ gtin, priceMinor, neverDiscounted }) =>
    priceMinor === null || neverDiscounted ? [] : [{ sku: gtin, unitMinor: priceMinor }],
  );
  const { lastDay, hours } = campaign?.conditions ?? {};
  const deadlines = [
    after(now, terms.validForHours * HOUR),
    ...(lastDay ? [endOfDay(lastDay, store.timeZone, hours)] : []),
  ];
  return {
    ...origin,
    // The campaign's conditions on products are copied into the terms, except for a bundle. A bundle lists its own
    // products, and its conditions only say which scans trigger it.
    terms: {
      ...terms,
      ...(campaign && !ownProducts && unitConditionsOf(campaign.conditions, product?.gtin)),
    },
    store,
    products,
    maxMinor: largestValue(terms, prices),
    expiresAt: new Date(Math.min(...deadlines.map(Number))),
    limits: publisher?.limits ?? [],
    accounts: publisher?.hops.map((hop) => hop.account) ?? [],
  };
}
