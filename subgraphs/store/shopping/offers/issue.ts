import { v7 as uuid } from "uuid";
import { largestValue, type OfferTerms } from "../../../../domain/campaigns/terms.ts";
import { unitConditionsOf } from "../../../../domain/campaigns/unit-conditions.ts";
import type { Offer, Store, Visit } from "../../../../generated/prisma/store/client.ts";
import { type Caller, CHAIN, holderIds, subcontractorOf } from "../../../../platform/access/caller.ts";
import type { Limits } from "../../../../platform/access/limits.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import { endOfDay } from "../../../../platform/runtime/local-time.ts";
import { type ShelfItem, shelfItems } from "../../catalogue/products/shelf.ts";
import type { Campaign } from "../../promotions/campaigns/lifecycle.ts";
import type { Setting } from "../../promotions/campaigns/objections.ts";
import type { Transaction } from "../../runtime.ts";

const NOTHING_HELD = {
  allowances: [],
  heldMinor: 0n,
  heldCount: 0,
  holdId: null,
  heldBy: null,
  heldUntil: null,
  code: null,
  recallReason: null,
};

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
  { store, product }: Setting,
  now: Date,
): Promise<DraftOffer> {
  const { terms, campaign, publisher } = origin;
  const { benefit, covers } = terms;
  const products =
    benefit.type === "bundle" ? await shelfItems(db, store, benefit.skus) : product && !covers ? [product] : [];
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
      ...(campaign && benefit.type !== "bundle" && unitConditionsOf(campaign.conditions, product?.gtin)),
    },
    store,
    products,
    maxMinor: largestValue(terms, prices),
    expiresAt: new Date(Math.min(...ends.map(Number))),
    limits: publisher?.limits ?? [],
    accounts: publisher?.hops.map((hop) => hop.account) ?? [],
  };
}

/** The columns that the till's engine prices an offer by. */
export type PricedPart = Pick<
  Offer,
  "title" | "reason" | "gtin" | "maxMinor" | "issuerId" | "campaignId" | "proofId"
> & {
  terms: unknown;
  limits: unknown;
};

export function pricedPartOf(
  { terms: { title, reason, ...terms }, products, maxMinor, limits, campaign, publisher }: DraftOffer,
  proofId: string | null,
) {
  return {
    title,
    reason,
    terms,
    limits,
    gtin: products[0]?.gtin ?? null,
    maxMinor: BigInt(maxMinor),
    issuerId: publisher?.organizationId ?? CHAIN,
    campaignId: campaign?.id ?? null,
    proofId,
  } satisfies PricedPart;
}

/** The offer as it will be stored. `delivered: false` keeps it from the shopper. */
export function newOffer(
  { id: visitId, shopperId, storeId, filtered }: Visit,
  draft: DraftOffer,
  given: { intentId?: string; proofId?: string; wordsShownUntil?: Date; delivered: boolean },
  now: Date,
): Offer {
  const { campaign, publisher, expiresAt, accounts } = draft;
  const { intentId = null, proofId = null, wordsShownUntil = null } = given;
  const waitsForFilter = filtered && given.delivered && !proofId;
  const { terms, limits, ...priced } = pricedPartOf(draft, proofId);
  return {
    ...priced,
    ...NOTHING_HELD,
    id: uuid(),
    terms: terms as Offer["terms"],
    limits,
    intentId,
    wordsShownUntil,
    sealedWords: null,
    delivered: given.delivered && !waitsForFilter,
    filterAt: waitsForFilter ? now : null,
    visitId,
    shopperId,
    storeId,
    expiresAt,
    state: "ISSUED",
    storeShare: campaign?.storeShare ?? 0,
    publisherId: publisher?.id ?? null,
    accounts,
    hops: publisher?.hops.map((hop) => hop.holder) ?? [],
    holders: publisher ? holderIds(publisher) : [],
    subcontractor: publisher ? subcontractorOf(publisher) : null,
  };
}

/** The offers that a shopper has been given, or will be once their filter allows. */
export const GIVEN = { OR: [{ delivered: true }, { filterAt: { not: null } }] };
