import { v7 as uuid } from "uuid";
import type { Offer, Visit } from "../../../../generated/prisma/store/client.ts";
import { holderIds, RETAILER, subcontractorOf } from "../../../../platform/access/caller.ts";
import type { DraftOffer } from "../../promotions/offer-terms/draft.ts";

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
    issuerId: publisher?.organizationId ?? RETAILER,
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
