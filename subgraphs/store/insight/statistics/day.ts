// What happened on one day, split into what each partner knows anyway and what shoppers did.
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import { NOBODY } from "../../customers/shoppers.ts";
import type { Transaction } from "../../runtime.ts";

/** An offer's steps count in the store where it was made: the store where it was used would have no cell. */
export interface Place {
  organizationId: string;
  storeId: string;
  gtin: string;
  campaignId: string;
  accounts: string[];
}

/** Scans that it has heard of, offers that it has made (`ISSUED`, `VALID` that day, `DUE` to end) and money that it owes. */
export interface Known extends Place {
  measure: string;
  count: number;
  amount: number;
}

export interface Step extends Place {
  measure: string;
  shopperId: string;
  segment: string | null;
}

/** The rarest come first, so that the cap cuts off views before it does redemptions. */
const MEASURES = ["REDEEMED", "ACCEPTED", "BOUGHT", "HELP", "VIEWED", "ISSUED", "SCAN"];

/** A member's benefit is left out, as it is the shopper who brings that about, and not its funder. */
function happenedOn(day: string): Prisma.Sql {
  // No time zone is further from UTC. The indexes can use these.
  const earliest = after(new Date(day), -15 * HOUR);
  const latest = after(new Date(day), 37 * HOUR);
  return Prisma.sql`
    WITH store AS (
      SELECT id AS "storeId", ${day}::timestamp AT TIME ZONE "timeZone" AS opens, (${day}::date + 1)::timestamp AT TIME ZONE "timeZone" AS closes FROM "Store"
    ), owned AS (
      SELECT gtin, "organizationId" FROM "Product" JOIN "Brand" ON handle = "brandHandle" WHERE "organizationId" IS NOT NULL
    ), scan AS (
      SELECT "organizationId", "storeId", gtin, '' AS "campaignId", '{}'::text[] AS accounts, "shopperId", bought
      FROM "Intent" JOIN "Visit" AS visit ON visit.id = "visitId" JOIN store USING ("storeId") JOIN owned USING (gtin)
      WHERE at BETWEEN ${earliest} AND ${latest} AND at >= opens AND at < closes
    ), offer AS (
      SELECT "issuerId" AS "organizationId", store.*, coalesce(gtin, '') AS gtin, coalesce("campaignId", '') AS "campaignId", accounts,
        id, "shopperId", "intentId", "expiresAt", issue.at AS "issuedAt"
      FROM "Offer" AS offer JOIN store USING ("storeId") JOIN "OfferStep" AS issue ON "offerId" = id AND issue.state = 'ISSUED'
      WHERE offer.state = ANY(enum_range(NULL::"OfferState")) AND "expiresAt" >= ${earliest} AND "expiresAt" >= opens AND issue.at < closes
        AND "issuerId" <> ${RETAILER} AND "proofId" IS NULL
    )`;
}

const PLACE = Prisma.raw(`"organizationId", "storeId", gtin, "campaignId", accounts`);

/** Steps through the ledger's index, which begins with the funder, instead of reading the whole ledger. */
const FUNDERS = Prisma.sql`
  WITH RECURSIVE next(id) AS (
    SELECT min("organizationId") FROM "Posting"
    UNION ALL SELECT (SELECT min("organizationId") FROM "Posting" WHERE "organizationId" > next.id) FROM next WHERE next.id IS NOT NULL
  ) TABLE next`;

export function knownOn(db: Transaction, day: string): Promise<Known[]> {
  return db.$queryRaw<Known[]>`${happenedOn(day)}
    SELECT ${PLACE}, measure, count(*)::int AS count, sum(amount)::float8 AS amount FROM (
      SELECT ${PLACE}, 'SCAN' AS measure, 0::bigint AS amount FROM scan
      UNION ALL SELECT ${PLACE}, 'VALID', 0 FROM offer
      UNION ALL SELECT ${PLACE}, 'DUE', 0 FROM offer WHERE "expiresAt" < closes
      UNION ALL SELECT ${PLACE}, 'ISSUED', greatest(1000 * extract(epoch FROM "issuedAt" - (SELECT at FROM "Intent" WHERE id = "intentId")), 0)::bigint
        FROM offer WHERE "issuedAt" >= opens
      UNION ALL SELECT funder.id, posting."storeId", coalesce(posting.gtin, ''), coalesce("campaignId", ''), coalesce(accounts, '{}'), 'COST ' || currency, minor
        FROM (${FUNDERS}) AS funder
          JOIN "Posting" AS posting ON posting."organizationId" = funder.id AND day = ${day} LEFT JOIN "Offer" AS paid ON paid.id = "offerId"
        WHERE account = 'PARTNER'
    ) AS fact GROUP BY ${PLACE}, measure`;
}

/** The segment is never the one that record matching gives, which a supplier of records could steer. */
export function stepsOn(db: Transaction, day: string): Promise<Step[]> {
  return db.$queryRaw<Step[]>`${happenedOn(day)}
    SELECT step.*, coalesce(segment, "computedSegment") AS segment FROM (
      SELECT ${PLACE}, "shopperId", 'SCAN' AS measure FROM scan
      UNION ALL SELECT ${PLACE}, "shopperId", 'BOUGHT' FROM scan WHERE bought
      UNION ALL SELECT DISTINCT "organizationId", "storeId", gtin, '', '{}'::text[], "shopperId", 'HELP'
        FROM store JOIN "AdviceRequest" USING ("storeId") JOIN owned USING (gtin) WHERE "askedAt" >= opens AND "askedAt" < closes
      UNION ALL SELECT ${PLACE}, "shopperId", taken.state::text
        FROM offer, LATERAL (SELECT state FROM "OfferStep" WHERE "offerId" = offer.id AND state <> 'EXPIRED' AND at >= opens AND at < closes) AS taken
    ) AS step JOIN "Shopper" AS shopper ON shopper.id = "shopperId"
    WHERE "shopperId" <> ${NOBODY} ORDER BY array_position(${MEASURES}::text[], measure), ${PLACE}`;
}
