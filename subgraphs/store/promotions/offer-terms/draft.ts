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
  /** Without one, it is from a campaign of the chain. */
  publisher?: Caller;
}

/** An offer that has been worked out for a store and a product, and is not yet anyone's. */
export interface DraftOffer extends Origin {
  store: Store;
  /** The scanned product, or the bundle's. None for an offer that covers all of a target. */
  products: ShelfItem[];
  maxMinor: number;
  expiresAt: Date;
  limits: Limits[];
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
  const products = ownProducts ? await shelfItems(db, store, ownProducts) : product && !covers ? [product] : [];
  const prices = products.flatMap(({ gtin, priceMinor, neverDiscounted }) =>
    priceMinor === null || neverDiscounted ? [] : [{ sku: gtin, unitMinor: priceMinor }],
  );
  const { lastDay, hours } = campaign?.conditions ?? {};
  const ends = [after(now, terms.validForHours * HOUR), ...(lastDay ? [endOfDay(lastDay, store.timeZone, hours)] : [])];
  return {
    ...origin,
    // A bundle names its products one by one, and its conditions say only which scan it answers.
    terms: {
      ...terms,
      ...(campaign && !ownProducts && unitConditionsOf(campaign.conditions, product?.gtin)),
    },
    store,
    products,
    maxMinor: largestValue(terms, prices),
    expiresAt: new Date(Math.min(...ends.map(Number))),
    limits: publisher?.limits ?? [],
    accounts: publisher?.hops.map((hop) => hop.account) ?? [],
  };
}
