// Builds the row of a new offer. visits/change.ts stores it.
import { v7 as uuid } from "uuid";
import type { Offer, Visit } from "../../../../generated/prisma/store/client.ts";
import { holderIds, RETAILER, subcontractorOf } from "../../../../platform/access/caller.ts";
import type { DraftOffer } from "../../promotions/offer-terms/draft.ts";

/** The columns that are filled only later, when the offer is accepted, held by a till or recalled. */
const INITIALLY_EMPTY = {
  allowances: [],
  heldMinor: 0n,
  heldCount: 0,
  holdId: null,
  heldBy: null,
  heldUntil: null,
  code: null,
  recallReason: null,
};

/** The columns that the till needs to price an offer. */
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
    issuerId: publisher?.organizationId ?? RETAILER,
    campaignId: campaign?.id ?? null,
    proofId,
  } satisfies PricedPart;
}

/** The offer as it will be stored. With `delivered: false`, the shopper never sees it. */
export function newOffer(
  { id: visitId, shopperId, storeId, filtered }: Visit,
  draft: DraftOffer,
  options: { intentId?: string; proofId?: string; wordsShownUntil?: Date; delivered: boolean },
  now: Date,
): Offer {
  const { campaign, publisher, expiresAt, accounts } = draft;
  const { intentId = null, proofId = null, wordsShownUntil = null } = options;
  const waitsForFilter = filtered && options.delivered && !proofId;
  const { terms, limits, ...priced } = pricedPartOf(draft, proofId);
  return {
    ...priced,
    ...INITIALLY_EMPTY,
    id: uuid(),
    terms: terms as Offer["terms"],
    limits,
    intentId,
    wordsShownUntil,
    sealedWords: null,
    delivered: options.delivered && !waitsForFilter,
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

/** A filter for the offers that a shopper has received, or will receive once their filter agent admits them. */
export const DELIVERED_OR_HELD_BACK = { OR: [{ delivered: true }, { filterAt: { not: null } }] };
