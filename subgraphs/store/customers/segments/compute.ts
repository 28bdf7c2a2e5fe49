import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { z } from "zod";
import { type Customer, segmentCustomers } from "../../../../domain/insight/segments.ts";
import { price } from "../../../../domain/money/input.ts";
import { segmentName } from "../../../../domain/names/handles.ts";
import type { SegmentRuleInput, SegmentSize } from "../../../../generated/schema/store.ts";
import { list, parseInput, wholeNumber } from "../../../../platform/input/parse.ts";
import { ERASED_SHOPPER_ID } from "../../../../platform/own-data/erased.ts";
import { offerSettings, saveOfferSettings } from "../../catalogue/settings/settings.ts";
import type { Runtime } from "../../runtime.ts";
import { markPurchasesChanged } from "../history/changed.ts";
import { rememberSegments } from "./segments.ts";

const BATCH_SIZE = 5000;

const days = wholeNumber(0, 36_500).nullish();
const segmentRules = list(
  z.object({
    segment: segmentName,
    boughtWithinDays: days,
    notBoughtForDays: days,
    minPurchaseDays: days,
    minSpend: price.nullish(),
  } satisfies Record<keyof SegmentRuleInput, z.ZodType>),
  50,
);

type SegmentRule = z.infer<typeof segmentRules>[number];
type Buyer = Customer & { id: string; currency: string };

export async function readSegmentRules({ db }: Runtime): Promise<SegmentRule[]> {
  return segmentRules.parse((await offerSettings(db)).segmentRules);
}

/** The sizes as `computeSegments` last counted them. */
export async function readSegmentSizes({ db }: Runtime): Promise<SegmentSize[]> {
  return (await offerSettings(db)).segmentSizes as SegmentSize[];
}

export function setSegmentRules({ db }: Runtime, input: SegmentRuleInput[]): Promise<void> {
  return db.$transaction(async (tx) => {
    const { rules } = parseInput(z.object({ rules: segmentRules }), { rules: input });
    const names = rules.map(({ segment }) => segment);
    await rememberSegments(tx, names);
    await saveOfferSettings(tx, { segmentRules: rules });
    await markPurchasesChanged(tx);
  });
}

function matchesRule(
  { recency, frequency, monetary, currency }: Buyer,
  { boughtWithinDays, notBoughtForDays, minPurchaseDays, minSpend }: SegmentRule,
): boolean {
  const hasSpent = !minSpend || (minSpend.currency === currency && monetary >= minSpend.minor);
  return (
    hasSpent &&
    recency <= (boughtWithinDays ?? recency) &&
    recency >= (notBoughtForDays ?? 0) &&
    frequency >= (minPurchaseDays ?? 0)
  );
}

/**
 * Recomputes every shopper's segment from their purchases. The first of the retailer's rules that matches decides. If
 * none matches, the shopper's recency, frequency and monetary (RFM) scores decide. Only purchases in the currency that
 * the shopper pays in most often count.
 */
export async function computeSegments(runtime: Runtime): Promise<void> {
  const { db, clock } = runtime;
  const rules = await readSegmentRules(runtime);
  const buyers = await db.$queryRaw<Buyer[]>`
    SELECT DISTINCT ON ("shopperId") "shopperId" AS id, purchase.currency, sum(minor)::float8 AS monetary,
      -- Frequency is the number of days with a purchase. Recency is the number of days since the last purchase.
      count(DISTINCT day) FILTER (WHERE quantity > 0)::int AS frequency,
      greatest(min(today - day) FILTER (WHERE quantity > 0), 0) AS recency
    FROM "Purchase" AS purchase LEFT JOIN "Store" AS store ON store.id = "storeId",
      -- Days are counted in the time zone of the store.
      LATERAL (
        SELECT (at AT TIME ZONE coalesce("timeZone", 'UTC'))::date AS day,
          (${clock()}::timestamptz AT TIME ZONE coalesce("timeZone", 'UTC'))::date AS today
      ) AS local
    WHERE "shopperId" <> ${ERASED_SHOPPER_ID}
    GROUP BY "shopperId", purchase.currency HAVING bool_or(quantity > 0)
    -- With DISTINCT ON, this order keeps the most frequent currency of each shopper.
    ORDER BY "shopperId", frequency DESC, purchase.currency`;

  for (const currency of new Set(buyers.map((buyer) => buyer.currency))) {
    const scored = segmentCustomers(buyers.filter((buyer) => buyer.currency === currency));
    for (let at = 0; at < scored.length; at += BATCH_SIZE) {
      const batch = scored
        .slice(at, at + BATCH_SIZE)
        .map((buyer) => [buyer.id, rules.find((rule) => matchesRule(buyer, rule))?.segment ?? buyer.segment]);
      await db.$executeRaw`
        UPDATE "Shopper" SET "computedSegment" = value
        FROM jsonb_each_text(${JSON.stringify(Object.fromEntries(batch))}::jsonb)
        WHERE id = key AND "computedSegment" IS DISTINCT FROM value`;
      await yieldToEventLoop();
    }
  }

  // A shopper who no longer has any purchase loses their computed segment.
  await db.$executeRaw`
    UPDATE "Shopper" AS shopper SET "computedSegment" = NULL
    WHERE "computedSegment" IS NOT NULL
      AND NOT EXISTS (SELECT FROM "Purchase" WHERE "shopperId" = shopper.id AND quantity > 0)`;

  const segmentSizes = await db.$queryRaw<{ segment: string; shoppers: number }[]>`
    SELECT name AS segment, count(*)::int AS shoppers
    FROM (SELECT coalesce(segment, "computedSegment", "startingSegment") AS name FROM "Shopper") AS named
    WHERE name IS NOT NULL GROUP BY name ORDER BY shoppers DESC, name LIMIT 100`;
  await saveOfferSettings(db, { segmentSizes });
}
