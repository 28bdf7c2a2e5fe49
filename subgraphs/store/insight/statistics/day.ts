// Reads one day's activity in two parts: what each partner already knows, which is published exactly, and what shoppers
// did, which is published with noise.
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { ERASED_SHOPPER_ID } from "../../../../platform/own-data/erased.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import type { Transaction } from "../../runtime.ts";

/**
 * What a published figure is about. An offer's steps count in the store where the offer was made, because the store
 * where it was used may have no cell for it.
 */
export interface Dimensions {
  organizationId: string;
  storeId: string;
  gtin: string;
  campaignId: string;
  /** One for each grant in the publisher's grant chain. Empty for a scan. */
  accounts: string[];
}

/**
 * Something that the partner already knows: scans of its products (`SCAN`), its offers that were `ISSUED`, `VALID` or
 * `DUE` to expire on that day, and the money that it owes (`COST` and a currency).
 */
export interface KnownFact extends Dimensions {
  measure: string;
  count: number;
  amount: number;
}

/** One counted action of a shopper, such as viewing an offer. */
export interface ShopperStep extends Dimensions {
  measure: string;
  shopperId: string;
  segment: string | null;
}

/** Steps are sorted in this order, rarest first, so that a shopper's daily cap drops views before redemptions. */
const MEASURES = ["REDEEMED", "ACCEPTED", "BOUGHT", "HELP", "VIEWED", "ISSUED", "SCAN"];

/**
 * The WITH clause that both queries start with. Member benefits are left out of `offer`, because the shopper causes
 * those offers, and so their funder does not already know of them.
 */
function activityOn(day: string): Prisma.Sql {
  // Bounds that include this day in every time zone. They are constants, so the indexes can use them.
  const earliest = after(new Date(day), -15 * HOUR);
  const latest = after(new Date(day), 37 * HOUR);
  return Prisma.sql`
    WITH store AS (
      -- When the day starts and ends in each store.
      SELECT id AS "storeId", ${day}::timestamp AT TIME ZONE "timeZone" AS opens,
        (${day}::date + 1)::timestamp AT TIME ZONE "timeZone" AS closes
      FROM "Store"
    ), owned AS (
      -- The products that belong to a partner.
      SELECT gtin, "organizationId" FROM "Product" JOIN "Brand" ON handle = "brandHandle"
      WHERE "organizationId" IS NOT NULL
    ), scan AS (
      -- The scans of those products on the day.
      SELECT "organizationId", "storeId", gtin, '' AS "campaignId", '{}'::text[] AS accounts, "shopperId", bought
      FROM "Intent" JOIN "Visit" AS visit ON visit.id = "visitId" JOIN store USING ("storeId") JOIN owned USING (gtin)
      WHERE at BETWEEN ${earliest} AND ${latest} AND at >= opens AND at < closes
    ), offer AS (
      -- The offers of partners that were valid at some time on the day.
      SELECT "issuerId" AS "organizationId", store.*, coalesce(gtin, '') AS gtin,
        coalesce("campaignId", '') AS "campaignId", accounts,
        id, "shopperId", "intentId", "expiresAt", issue.at AS "issuedAt"
      FROM "Offer" AS offer JOIN store USING ("storeId")
        JOIN "OfferStep" AS issue ON "offerId" = id AND issue.state = 'ISSUED'
      -- The test of the state is always true. It lets the planner use the index on state and expiry time.
      WHERE offer.state = ANY(enum_range(NULL::"OfferState")) AND "expiresAt" >= ${earliest}
        AND "expiresAt" >= opens AND issue.at < closes
        AND "issuerId" <> ${RETAILER} AND "proofId" IS NULL
    )`;
}

const DIMENSIONS = Prisma.raw(`"organizationId", "storeId", gtin, "campaignId", accounts`);

/**
 * Lists the distinct funders. It jumps from each to the next in the ledger's index, instead of reading every posting.
 */
const FUNDERS = Prisma.sql`
  WITH RECURSIVE next(id) AS (
    SELECT min("organizationId") FROM "Posting"
    UNION ALL SELECT (SELECT min("organizationId") FROM "Posting" WHERE "organizationId" > next.id)
    FROM next WHERE next.id IS NOT NULL
  ) TABLE next`;

export function knownFactsOn(db: Transaction, day: string): Promise<KnownFact[]> {
  return db.$queryRaw<KnownFact[]>`${activityOn(day)}
    SELECT ${DIMENSIONS}, measure, count(*)::int AS count, sum(amount)::float8 AS amount FROM (
      SELECT ${DIMENSIONS}, 'SCAN' AS measure, 0::bigint AS amount FROM scan
      UNION ALL SELECT ${DIMENSIONS}, 'VALID', 0 FROM offer
      UNION ALL SELECT ${DIMENSIONS}, 'DUE', 0 FROM offer WHERE "expiresAt" < closes
      -- The amount of a new offer is the milliseconds since its scan.
      UNION ALL SELECT ${DIMENSIONS}, 'ISSUED',
          greatest(1000 * extract(epoch FROM "issuedAt" - (SELECT at FROM "Intent" WHERE id = "intentId")), 0)::bigint
        FROM offer WHERE "issuedAt" >= opens
      -- What the ledger charged each partner on the day, in minor units.
      UNION ALL SELECT funder.id, posting."storeId", coalesce(posting.gtin, ''), coalesce("campaignId", ''),
          coalesce(accounts, '{}'), 'COST ' || currency, minor
        FROM (${FUNDERS}) AS funder
          JOIN "Posting" AS posting ON posting."organizationId" = funder.id AND day = ${day}
          LEFT JOIN "Offer" AS paid ON paid.id = "offerId"
        WHERE account = 'PARTNER'
    ) AS fact GROUP BY ${DIMENSIONS}, measure`;
}

/**
 * What shoppers did on a day, without erased shoppers. It never uses `startingSegment`: that comes from record
 * matching, so a supplier of records could influence it.
 */
export function shopperStepsOn(db: Transaction, day: string): Promise<ShopperStep[]> {
  return db.$queryRaw<ShopperStep[]>`${activityOn(day)}
    SELECT step.*, coalesce(segment, "computedSegment") AS segment FROM (
      SELECT ${DIMENSIONS}, "shopperId", 'SCAN' AS measure FROM scan
      UNION ALL SELECT ${DIMENSIONS}, "shopperId", 'BOUGHT' FROM scan WHERE bought
      -- Requests for advice count once for each shopper, store and product.
      UNION ALL SELECT DISTINCT "organizationId", "storeId", gtin, '', '{}'::text[], "shopperId", 'HELP'
        FROM store JOIN "AdviceRequest" USING ("storeId") JOIN owned USING (gtin)
        WHERE "askedAt" >= opens AND "askedAt" < closes
      -- The steps that each offer took on the day.
      UNION ALL SELECT ${DIMENSIONS}, "shopperId", taken.state::text
        FROM offer, LATERAL (
          SELECT state FROM "OfferStep"
          WHERE "offerId" = offer.id AND state <> 'EXPIRED' AND at >= opens AND at < closes
        ) AS taken
    ) AS step JOIN "Shopper" AS shopper ON shopper.id = "shopperId"
    WHERE "shopperId" <> ${ERASED_SHOPPER_ID} ORDER BY array_position(${MEASURES}::text[], measure), ${DIMENSIONS}`;
}
