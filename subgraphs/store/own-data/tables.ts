// Declares what each of the store's tables holds about a shopper, and how that is exported and erased.
//
// Visits, offers and receipts are kept, but anonymised. The accounts need them. Also, if they all disappeared at once,
// a partner could see which of its pseudonyms had been the same person.
import { z } from "zod";
import type { Prisma } from "../../../generated/prisma/store/client.ts";
import {
  BY_SHOPPER_ID,
  type Conversion,
  childRowsOf,
  exempt,
  impersonal,
  rateLimits,
  type Tables,
} from "../../../platform/own-data/declaration.ts";
import { ERASED_SHOPPER_ID } from "../../../platform/own-data/erased.ts";
import type { ShopperKeys } from "../../../platform/own-data/statements.ts";
import { placeholderIdOfShopper } from "../customers/history/customers.ts";
import { ANONYMISED_WORDS } from "../promotions/offer-terms/stored-terms.ts";
import type { Runtime } from "../runtime.ts";

export async function keysOf(runtime: Runtime, shopper: string): Promise<ShopperKeys> {
  return { shopper, customer: (await placeholderIdOfShopper(runtime, shopper)) ?? shopper };
}

const OF_VISITS = childRowsOf("visitId", "Visit");
const OF_RECEIPTS = childRowsOf("receiptId", "Receipt");
const ANONYMISED = { shopperId: `'${ERASED_SHOPPER_ID}'` };
const WITH_ITS_PARENT = { keptBecause: "It leads to the shopper only through a row that is anonymised." };
const FUNDING = "It says how the retailer and its partners share a cost.";
const NOISY = "It has figures as partners are given them, which name nobody.";
const TOTALS = "It has totals over many shoppers.";

/** Clears the offers from a stored summary, because it has their titles. */
const NO_OFFERS = "jsonb_set(summary, '{offers}', '[]')";

/**
 * Uses `cleared` for an offer whose text may name the shopper. That is an offer without a campaign, from the retailer
 * or from a partner that may know the shopper. See shopping/offers/words.ts.
 */
const ifPersonal = (cleared: string, column: string): string =>
  `CASE WHEN "campaignId" IS NULL AND ("wordsShownUntil" IS NOT NULL OR hops = '{}') THEN ${cleared} ELSE ${column} END`;

const withoutFunding: Conversion = (stored) => ({ ...z.looseObject({}).parse(stored), shares: undefined });

/** These two Prisma models have tables with other names. */
type TableName = Exclude<Prisma.ModelName, "PendingMetric" | "ScheduledJob"> | "Happening" | "Chore";

export const TABLES = {
  RateLimit: rateLimits(),
  // In an imported file of cards, a row that only blocks a card names no customer. It is found by the card's number.
  ImportRow: {
    rows: `coalesce(row->>'unlinkedId', row->>'number') = ANY($customer || ARRAY(SELECT number FROM "LoyaltyCard" WHERE ${BY_SHOPPER_ID}))`,
    exported: "row",
    withheld: { "importId position": "They place the row in an administrator's file." },
    erasure: "delete",
  },
  // Only the keys that the shopper's phone chose. A till's keys are its own sale numbers, and must keep working. A
  // publisher's keys must keep working too, so shopping/offers/words.ts hashes them.
  IdempotencyKey: {
    rows: childRowsOf("resultId", "Payment"),
    exported: "scope key resultId",
    withheld: { fingerprint: "A hash of the request." },
    erasure: "delete",
  },
  StoredSubscription: {
    rows: `"ownerId" = $shopper`,
    exported: "id ownerId subscriberId visitId channel filter cursor",
    withheld: { holdersAbove: "Empty, but for a partner." },
    erasure: "delete",
  },
  Exchange: {
    rows: OF_VISITS,
    exported: "id visitId at durationMs operation pushed gtin errorCode",
    erasure: "delete",
  },
  Intent: { rows: OF_VISITS, exported: "id visitId gtin at expiresAt bought", erasure: WITH_ITS_PARENT },
  // The row is kept until `keptUntil`, so that the proof cannot be used again.
  MembershipProof: {
    rows: OF_VISITS,
    exported: "id organizationId visitId tier expiresAt withdrawn keptUntil",
    withheld: { "hash nonceHash": "Hashes of one proof's random ids." },
    erasure: { set: { visitId: "NULL", tier: "NULL" } },
  },
  AdviceRequest: {
    rows: OF_VISITS,
    exported: `id visitId shopperId storeId gtin categoryHandle state askedAt rankedAt dueAt place expectedAt acceptedAt arrivedAt
      endedAt rating`,
    withheld: { "adviserId passedBy": "They name staff." },
    erasure: { set: ANONYMISED },
  },
  Visit: {
    rows: BY_SHOPPER_ID,
    exported: "id shopperId storeId startedAt timesOutAt endedAt endReason filtered",
    withheld: { knownTo: "Empty until an erasure." },
    erasure: { set: ANONYMISED },
  },
  // The bank's answers contain a payment's id, its amount and a code, but no account details. They are kept as the
  // retailer's proof of payment.
  Repayment: {
    rows: childRowsOf("paymentId", "Payment"),
    exported: "id paymentId minor dueAt declined answer",
    erasure: WITH_ITS_PARENT,
  },
  Payment: {
    rows: BY_SHOPPER_ID,
    exported: "id shopperId storeId state minor currency salt openedAt expiresAt dueAt declined answer",
    converted: { summary: withoutFunding },
    withheld: { deductions: FUNDING },
    erasure: { set: { ...ANONYMISED, summary: NO_OFFERS } },
  },
  // A hold written in data format 1 has no `deductions`, and identifies its shopper only by their offers' codes.
  Hold: {
    rows: `${BY_SHOPPER_ID} OR deductions IS NULL AND summary->'offers' @> ANY(ARRAY(
      SELECT jsonb_build_array(jsonb_build_object('code', code)) FROM "Offer" WHERE ${BY_SHOPPER_ID} AND code IS NOT NULL))`,
    exported: "id tillId at expiresAt prices shopperId credit receiptId",
    converted: { summary: withoutFunding },
    withheld: { deductions: FUNDING, linesFingerprint: "A hash of the lines." },
    erasure: { set: { shopperId: "NULL", summary: NO_OFFERS } },
  },
  ReceiptLine: {
    rows: OF_RECEIPTS,
    exported: `receiptId position gtin quantity unitMinor discount label returned lineId sku name known unit measure measureReturned
      amount amountReturned`,
    erasure: WITH_ITS_PARENT,
  },
  Redemption: { rows: OF_RECEIPTS, exported: "offerId receiptId", erasure: WITH_ITS_PARENT },
  Refund: {
    rows: OF_RECEIPTS,
    exported: "id receiptId tillId storeId at minor credit exchange",
    converted: { returned: withoutFunding },
    erasure: WITH_ITS_PARENT,
  },
  Share: {
    rows: OF_RECEIPTS,
    exported: "",
    withheld: {
      "receiptId index position offerId rebate funderId holders subcontractor minor returned overBudget": FUNDING,
    },
    erasure: WITH_ITS_PARENT,
  },
  Posting: {
    rows: OF_RECEIPTS,
    exported: "",
    withheld: {
      "id entryId kind at day storeId account organizationId holders subcontractor receiptId offerId gtin sku minor currency":
        FUNDING,
    },
    erasure: WITH_ITS_PARENT,
  },
  // `reference` is kept, because it is the number on the paper receipt, with which goods can still be returned.
  // `paymentReference` is cleared, because it may identify a card.
  Receipt: {
    rows: BY_SHOPPER_ID,
    exported: `id storeId shopperId tillId at currency returnableUntil rebatePending voidedAt flags paidByPhone paymentReference leftAt
      reference repricing endedBenefits`,
    erasure: { set: { ...ANONYMISED, paymentReference: "NULL" } },
  },
  OfferStep: { rows: childRowsOf("offerId", "Offer"), exported: "offerId state at storeId", erasure: WITH_ITS_PARENT },
  Offer: {
    rows: BY_SHOPPER_ID,
    exported: `id shopperId visitId storeId intentId campaignId proofId gtin issuerId subcontractor maxMinor holdId heldBy heldUntil
      title reason wordsShownUntil terms delivered filterAt state code expiresAt recallReason`,
    withheld: {
      "publisherId hops accounts holders storeShare allowances heldMinor heldCount limits": FUNDING,
      sealedWords: "Null until an erasure.",
    },
    erasure: {
      set: {
        ...ANONYMISED,
        title: ifPersonal(`'${ANONYMISED_WORDS.title}'`, "title"),
        reason: ifPersonal("NULL", "reason"),
        terms: ifPersonal("jsonb_set(terms, '{exclusiveGroup}', 'null')", "terms"),
      },
    },
  },
  PastLine: {
    rows: BY_SHOPPER_ID,
    exported: "shopperId receipt store barcode sku storeId gtin at quantity minor currency",
    withheld: {
      id: "A keyed hash of the line. It stays, so that importing the file again does not bring the customer back.",
    },
    erasure: { set: { ...ANONYMISED, receipt: "NULL" } },
  },
  Credit: { rows: BY_SHOPPER_ID, exported: "id shopperId at minor currency receiptId", erasure: { set: ANONYMISED } },
  CampaignDraw: { rows: BY_SHOPPER_ID, exported: "campaignId shopperId heldOut counted at", erasure: "delete" },
  LoyaltyCard: { rows: BY_SHOPPER_ID, exported: "number shopperId blocked", erasure: "delete" },
  ShopperCode: {
    rows: BY_SHOPPER_ID,
    exported: "shopperId expiresAt",
    withheld: { code: "It spends the shopper's credit." },
    erasure: "delete",
  },
  Shopper: {
    rows: "id = $shopper",
    exported: "id segment computedSegment recommends startingSegment customerNumber filtered",
    erasure: "delete",
  },
  // An intent's event has the shopper's id in its payload. An event for a phone has the id in its topic.
  Event: {
    rows: "coalesce(payload->>'shopperId', split_part(topic, '/', 2)) = $shopper",
    exported: "topic payload at",
    withheld: { "id position": "They count the events of all shoppers." },
    erasure: {
      set: {
        topic: `replace(topic, $shopper, '${ERASED_SHOPPER_ID}')`,
        payload: `replace(payload::text, $shopper, '${ERASED_SHOPPER_ID}')::jsonb`,
      },
    },
  },

  Adviser: exempt("It is about staff.", "id storeId onDuty departments lastAssignedAt missed"),
  Happening: exempt("It names a row of another table, for the seconds until that is tallied.", "id kind refId step"),
  WebhookDelivery: exempt(
    "It has an event's cursor, and no copy of the event.",
    "id webhookId cursor state attempts queuedAt dueAt attemptedAt outcome",
  ),
  Allowance: exempt(TOTALS, "key minor count"),
  ProductAffinity: exempt(TOTALS, "product brand popularity companions"),
  Tally: exempt(TOTALS, "organizationId breakdown storeId day key measure count amount"),
  UpliftArm: exempt(
    TOTALS,
    "campaignId heldOut published shoppers buyers spend spendSquared cost nonBuyersVariance buyersVariance spendVariance spendCap",
  ),
  PartnerCell: exempt(
    NOISY,
    "id organizationId day storeId gtin campaignId accounts measure count amount variance most carried",
  ),
  PartnerTotal: exempt(NOISY, "organizationId breakdown day key measure count amount variance most carried cells"),
  BrandActivity: exempt(
    "A trigger keeps it empty.",
    "id organizationId storeId day shopperId gtin campaignId segment measure count amount",
  ),

  Article: impersonal("sku name brandHandle categoryHandle priceMinor currency"),
  Brand: impersonal("handle name organizationId"),
  Campaign: impersonal(
    "id ownerId organizationId status revision rule targets lastDay approvedAt storeShare note endedAt pauses recallReason holdersAbove",
  ),
  Category: impersonal("handle name"),
  Chore: impersonal("name dueAt"),
  DiscountBan: impersonal("kind key"),
  Import: impersonal("id scope startedAt rejected"),
  MembershipTerms: impersonal(
    "id organizationId subject version state proposedBy awaiting terms funderId funderGrantId startsAt endsAt",
  ),
  OfferSettings: impersonal(
    "id approvalRequired returnDays repriceReturns epsilon labelLayouts segmentRules segmentSizes simulatedUntil",
  ),
  Product: impersonal("gtin sku name brandHandle categoryHandle priceMinor currency"),
  Publication: impersonal("kind day epsilon"),
  Region: impersonal("handle name postcodes storeIds"),
  SegmentName: impersonal("name"),
  Stock: impersonal("gtin storeId quantity overstockAbove"),
  Store: impersonal(
    "id name code region postcode timeZone currency greeting town entranceCode latitude longitude radiusMeters regions networks",
  ),
  StorePrice: impersonal("gtin storeId minor"),
  Subscriber: impersonal("id organizationId channel"),
  Webhook: impersonal("id url grantId dueAt problem"),
} satisfies Tables<TableName>;
