// Dashboards read tallies, never the history. Triggers queue each happening in its own transaction, so none is missed or counted twice.
import { RETAILER } from "../../../../platform/access/caller.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import { NOBODY } from "../../customers/shoppers.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

const BATCH_SIZE = 5000;

export async function tallyPendingMetrics(
  { db }: Runtime,
  signal?: AbortSignal,
  batches = Number.POSITIVE_INFINITY,
): Promise<void> {
  for (
    let done = 0;
    done < batches && !signal?.aborted && (await db.pendingMetric.findFirst({ select: { id: true } }));
    done++
  ) {
    await db.$transaction(tallyBatch, { timeout: 2 * MINUTE });
  }
}

/** A happening counts on its day in its store's time zone: for that store, and under "" for all stores. Only the chain reads these. */
async function tallyBatch(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.tally}), set_config('enable_hashjoin', 'off', true), set_config('enable_mergejoin', 'off', true), set_config('jit', 'off', true)`;
  await tx.$executeRaw`
    WITH taken AS (
      DELETE FROM "Happening" WHERE id = ANY(ARRAY(SELECT id FROM "Happening" ORDER BY id LIMIT ${BATCH_SIZE})) RETURNING kind, "refId", step
    ), bought AS (
      UPDATE "Intent" AS intent SET bought = true
      FROM taken JOIN "Receipt" AS receipt ON receipt.id = "refId" JOIN "ReceiptLine" AS line ON "receiptId" = receipt.id
        JOIN "Visit" AS visit ON visit."shopperId" = receipt."shopperId" AND "startedAt" BETWEEN receipt.at - interval '1 day' AND receipt.at
      WHERE kind = 'SALE' AND intent."visitId" = visit.id AND intent.gtin = line.gtin AND NOT bought AND "voidedAt" IS NULL
      RETURNING intent.id
    ), unbought AS (
      UPDATE "Intent" AS intent SET bought = false
      FROM taken JOIN "Receipt" AS voided ON voided.id = "refId"
        JOIN "Visit" AS visit ON visit."shopperId" = voided."shopperId" AND "startedAt" BETWEEN voided.at - interval '1 day' AND voided.at
      WHERE kind = 'VOID' AND visit."shopperId" <> ${NOBODY} AND intent."visitId" = visit.id AND bought AND NOT EXISTS (
        SELECT FROM "Receipt" AS receipt JOIN "ReceiptLine" AS line ON "receiptId" = receipt.id
        WHERE receipt."shopperId" = visit."shopperId" AND receipt.at BETWEEN "startedAt" AND "startedAt" + interval '1 day' AND receipt."voidedAt" IS NULL AND line.gtin = intent.gtin)
      RETURNING intent.id
    ), about_product AS (
      SELECT kind, count, at, "storeId", "shopperId", gtin
      FROM (SELECT kind, 1 AS count, "refId" FROM taken WHERE kind = 'SCAN' UNION ALL SELECT 'BOUGHT', 1, id FROM bought UNION ALL SELECT 'BOUGHT', -1, id FROM unbought) AS scan
        JOIN "Intent" AS intent ON intent.id = "refId" JOIN "Visit" AS visit ON visit.id = "visitId"
      UNION ALL SELECT kind, 1, "askedAt", "storeId", "shopperId", gtin FROM taken JOIN "AdviceRequest" ON id = "refId" WHERE kind = 'HELP'
    ), step AS (
      SELECT 1 AS count, step.* FROM taken JOIN "OfferStep" AS step ON "offerId" = "refId" AND step.state::text = kind
      UNION ALL SELECT -1, undone.* FROM taken, jsonb_populate_record(NULL::"OfferStep", step) AS undone WHERE kind = 'UNREDEEMED'
    ), fact(measure, count, at, "storeId", "shopperId", gtin, "campaignId", "forChain", amount) AS (
      SELECT kind, count, at, "storeId", "shopperId", gtin, NULL, true, 0::bigint FROM about_product
      UNION ALL
      SELECT step.state::text, count, step.at, step."storeId", "shopperId", offer.gtin, coalesce("campaignId", ''), delivered OR "filterAt" IS NOT NULL OR step.state <> 'ISSUED',
        count * greatest(1000 * extract(epoch FROM step.at - coalesce(
          (SELECT at FROM "OfferStep" WHERE "offerId" = offer.id AND state < step.state ORDER BY state DESC LIMIT 1),
          (SELECT at FROM "Intent" WHERE id = "intentId"), step.at)), 0)::bigint
      FROM step JOIN "Offer" AS offer ON offer.id = step."offerId"
      UNION ALL
      SELECT 'COST ' || posting.currency, 1, posting.at, posting."storeId", receipt."shopperId", posting.gtin, coalesce("campaignId", ''), true, minor
      FROM taken JOIN "Posting" AS posting ON posting.id = "refId" LEFT JOIN "Receipt" AS receipt ON receipt.id = "receiptId" LEFT JOIN "Offer" AS offer ON offer.id = "offerId"
      WHERE taken.kind = 'COST'
    ), placed AS (
      SELECT fact.*, (at AT TIME ZONE "timeZone")::date::text AS day,
        (SELECT coalesce(segment, "computedSegment", "startingSegment") FROM "Shopper" WHERE id = "shopperId") AS segment
      FROM fact JOIN "Store" AS store ON store.id = "storeId"
    )
    INSERT INTO "Tally" AS tally ("organizationId", breakdown, "storeId", day, key, measure, count, amount)
    SELECT ${RETAILER}, breakdown, place, day, key, measure, sum(count), sum(amount)
    FROM placed,
      LATERAL (VALUES ('STORE', ''), ('CAMPAIGN', "campaignId"), ('PRODUCT', coalesce(gtin, '')), ('SEGMENT', coalesce(segment, ''))) AS keyed(breakdown, key),
      LATERAL (VALUES ("storeId"), ('')) AS places(place)
    WHERE "forChain" AND key IS NOT NULL
    GROUP BY breakdown, place, day, key, measure
    ON CONFLICT ("organizationId", breakdown, "storeId", day, key, measure) DO UPDATE SET count = tally.count + excluded.count, amount = tally.amount + excluded.amount`;
}
