// Keeps the daily totals (tallies) that the retailer's dashboards read instead of the full history. Database triggers
// queue a pending metric in the same transaction as each change, so nothing is missed or counted twice.
import { RETAILER } from "../../../../platform/access/caller.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { ERASED_SHOPPER_ID } from "../../../../platform/own-data/erased.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

const BATCH_SIZE = 5000;

/** Counts pending metrics until none is left, or until it has done `maxBatches` batches. */
export async function tallyPendingMetrics(
  { db }: Runtime,
  { signal, maxBatches = Number.POSITIVE_INFINITY }: { signal?: AbortSignal; maxBatches?: number } = {},
): Promise<void> {
  for (let done = 0; done < maxBatches && !signal?.aborted; done++) {
    if (!(await db.pendingMetric.findFirst({ select: { id: true } }))) return;
    await db.$transaction(tallyBatch, { timeout: 2 * MINUTE });
  }
}

/**
 * Moves one batch of pending metrics into the tallies. Each counts on its day in its store's time zone, twice: for that
 * store, and for all stores under the store id "". Only the retailer reads tallies.
 */
async function tallyBatch(tx: Transaction): Promise<void> {
  // One batch runs at a time. The settings last for this transaction, and make the planner look rows up by key.
  await tx.$executeRaw`
    SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.tally}), set_config('enable_hashjoin', 'off', true),
      set_config('enable_mergejoin', 'off', true), set_config('jit', 'off', true)`;
  await tx.$executeRaw`
    WITH taken AS (
      -- 1. Takes the oldest pending metrics out of their table, Happening. The kind says which table refId refers to.
      DELETE FROM "Happening" WHERE id = ANY(ARRAY(SELECT id FROM "Happening" ORDER BY id LIMIT ${BATCH_SIZE}))
      RETURNING kind, "refId", step
    ), bought AS (
      -- 2. A sale marks the intents for its products as bought, in visits that its shopper began up to a day earlier.
      UPDATE "Intent" AS intent SET bought = true
      FROM taken
        JOIN "Receipt" AS receipt ON receipt.id = "refId"
        JOIN "ReceiptLine" AS line ON "receiptId" = receipt.id
        JOIN "Visit" AS visit ON visit."shopperId" = receipt."shopperId"
          AND "startedAt" BETWEEN receipt.at - interval '1 day' AND receipt.at
      WHERE kind = 'SALE' AND intent."visitId" = visit.id AND intent.gtin = line.gtin
        AND NOT bought AND "voidedAt" IS NULL
      RETURNING intent.id
    ), unbought AS (
      -- 3. A void removes that mark, unless another sale within a day of the visit has the product.
      UPDATE "Intent" AS intent SET bought = false
      FROM taken
        JOIN "Receipt" AS voided ON voided.id = "refId"
        JOIN "Visit" AS visit ON visit."shopperId" = voided."shopperId"
          AND "startedAt" BETWEEN voided.at - interval '1 day' AND voided.at
      WHERE kind = 'VOID' AND visit."shopperId" <> ${ERASED_SHOPPER_ID} AND intent."visitId" = visit.id AND bought
        AND NOT EXISTS (
          SELECT FROM "Receipt" AS receipt JOIN "ReceiptLine" AS line ON "receiptId" = receipt.id
          WHERE receipt."shopperId" = visit."shopperId"
            AND receipt.at BETWEEN "startedAt" AND "startedAt" + interval '1 day'
            AND receipt."voidedAt" IS NULL AND line.gtin = intent.gtin
        )
      RETURNING intent.id
    ), about_product AS (
      -- 4. Scans, purchases after a scan, and requests for advice. A purchase counts at the time of its scan.
      SELECT kind, count, at, "storeId", "shopperId", gtin
      FROM (
        SELECT kind, 1 AS count, "refId" FROM taken WHERE kind = 'SCAN'
        UNION ALL SELECT 'BOUGHT', 1, id FROM bought
        UNION ALL SELECT 'BOUGHT', -1, id FROM unbought
      ) AS scan
        JOIN "Intent" AS intent ON intent.id = "refId" JOIN "Visit" AS visit ON visit.id = "visitId"
      UNION ALL SELECT kind, 1, "askedAt", "storeId", "shopperId", gtin
      FROM taken JOIN "AdviceRequest" ON id = "refId" WHERE kind = 'HELP'
    ), step AS (
      -- 5. The steps of offers. A voided redemption counts as -1. Its step is deleted, so the metric carries a copy.
      SELECT 1 AS count, step.* FROM taken JOIN "OfferStep" AS step ON "offerId" = "refId" AND step.state::text = kind
      UNION ALL SELECT -1, undone.* FROM taken, jsonb_populate_record(NULL::"OfferStep", step) AS undone
      WHERE kind = 'UNREDEEMED'
    ), fact(measure, count, at, "storeId", "shopperId", gtin, "campaignId", "isCounted", amount) AS (
      -- 6. Everything to count, in one shape. First the facts about products, which belong to no campaign.
      SELECT kind, count, at, "storeId", "shopperId", gtin, NULL, true, 0::bigint FROM about_product
      UNION ALL
      -- Then the steps of offers. An offer counts as issued only if it was delivered, or is waiting for a filter.
      SELECT step.state::text, count, step.at, step."storeId", "shopperId", offer.gtin, coalesce("campaignId", ''),
        delivered OR "filterAt" IS NOT NULL OR step.state <> 'ISSUED',
        -- The amount is the milliseconds since the step before, or since the scan.
        count * greatest(1000 * extract(epoch FROM step.at - coalesce(
          (SELECT at FROM "OfferStep" WHERE "offerId" = offer.id AND state < step.state ORDER BY state DESC LIMIT 1),
          (SELECT at FROM "Intent" WHERE id = "intentId"), step.at)), 0)::bigint
      FROM step JOIN "Offer" AS offer ON offer.id = step."offerId"
      UNION ALL
      -- Then the costs from the ledger, with one measure for each currency. The amount is in minor units.
      SELECT 'COST ' || posting.currency, 1, posting.at, posting."storeId", receipt."shopperId", posting.gtin,
        coalesce("campaignId", ''), true, minor
      FROM taken
        JOIN "Posting" AS posting ON posting.id = "refId"
        LEFT JOIN "Receipt" AS receipt ON receipt.id = "receiptId"
        LEFT JOIN "Offer" AS offer ON offer.id = "offerId"
      WHERE taken.kind = 'COST'
    ), dated AS (
      -- 7. Adds the day in the time zone of the store, and the current segment of the shopper.
      SELECT fact.*, (at AT TIME ZONE "timeZone")::date::text AS day,
        (SELECT coalesce(segment, "computedSegment", "startingSegment") FROM "Shopper" WHERE id = "shopperId")
          AS segment
      FROM fact JOIN "Store" AS store ON store.id = "storeId"
    )
    -- 8. Adds each fact to every breakdown for which it has a key, both for its store and for all stores.
    INSERT INTO "Tally" AS tally ("organizationId", breakdown, "storeId", day, key, measure, count, amount)
    SELECT ${RETAILER}, breakdown, place, day, key, measure, sum(count), sum(amount)
    FROM dated,
      LATERAL (
        VALUES ('STORE', ''), ('CAMPAIGN', "campaignId"), ('PRODUCT', coalesce(gtin, '')),
          ('SEGMENT', coalesce(segment, ''))
      ) AS keyed(breakdown, key),
      LATERAL (VALUES ("storeId"), ('')) AS places(place)
    WHERE "isCounted" AND key IS NOT NULL
    GROUP BY breakdown, place, day, key, measure
    ON CONFLICT ("organizationId", breakdown, "storeId", day, key, measure)
    DO UPDATE SET count = tally.count + excluded.count, amount = tally.amount + excluded.amount`;
}
