// A brand's figures are published a store at a time, for days that are over, once they are about ten shoppers or more. Groups are
// pooled within each such batch, so whatever ranges of dates a brand subtracts, what is left is made of whole batches.
import { SegmentSharers } from "../../../generated/operations/subgraphs.ts";
import type { BrandActivity, Prisma } from "../../../generated/prisma/store/client.ts";
import { ADVISORY_LOCK } from "../../../platform/database/locks.ts";
import { OTHERS, poolSmallGroups, SMALLEST_GROUP } from "../../../platform/insight/small-groups.ts";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Runtime } from "../runtime.ts";

type Batch = Pick<BrandActivity, "organizationId" | "storeId" | "day">;

export async function publishToBrands(runtime: Runtime, signal?: AbortSignal): Promise<void> {
  const { db, clock } = runtime;
  while (!signal?.aborted) {
    // Each batch ends on the first day by which it has enough shoppers.
    const batches = await db.$queryRaw<Batch[]>`
      SELECT "organizationId", "storeId", day FROM (
        SELECT "organizationId", "storeId", min(day) AS day, row_number() OVER (PARTITION BY "organizationId", "storeId" ORDER BY min(day)) AS rank
        FROM "Store" AS store, LATERAL (
          SELECT * FROM "BrandActivity" WHERE "storeId" = store.id AND day < (${clock()}::timestamptz AT TIME ZONE "timeZone")::date::text AND "shopperId" IS NOT NULL
        ) AS over GROUP BY "organizationId", "storeId", "shopperId"
      ) AS arrivals WHERE rank = ${SMALLEST_GROUP}`;
    if (batches.length === 0) return;
    for (const batch of batches) await publish(runtime, batch);
  }
}

async function publish({ db, peers }: Runtime, batch: Batch): Promise<void> {
  const { organizationId, storeId, day } = batch;
  const activity = await db.brandActivity.findMany({ where: { organizationId, storeId, day: { lte: day } } });
  const shopperIds = [...new Set(activity.flatMap(({ shopperId }) => shopperId ?? []))];
  if (shopperIds.length < SMALLEST_GROUP) return;
  const sharers = new Set((await ask(peers.privacy, SegmentSharers, { organizationId, shopperIds })).segmentSharers);
  const keys: Record<string, (row: BrandActivity) => string> = {
    STORE: () => "",
    CAMPAIGN: ({ campaignId }) => campaignId ?? OTHERS,
    PRODUCT: ({ gtin }) => gtin ?? OTHERS,
    SEGMENT: ({ shopperId, segment }) => (segment && sharers.has(shopperId ?? "") ? segment : OTHERS),
  };
  const tallies = Object.entries(keys).flatMap(([breakdown, keyOf]) =>
    talliesOf(activity, keyOf).map((tally) => ({ ...tally, breakdown })),
  );

  await db.$transaction(
    async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.tally})`;
      const ids = activity.map(({ id }) => id);
      // Another replica may have been quicker.
      if ((await tx.$executeRaw`SELECT FROM "BrandActivity" WHERE id = ANY(${ids}::bigint[])`) < ids.length) return;
      await tx.$executeRaw`DELETE FROM "BrandActivity" WHERE id = ANY(${ids}::bigint[])`;
      await tx.$executeRaw`
        INSERT INTO "Tally" AS tally ("organizationId", "storeId", day, breakdown, key, measure, count, amount)
        SELECT ${organizationId}, ${storeId}, ${day}, * FROM jsonb_to_recordset(${JSON.stringify(tallies)}::jsonb) AS given(breakdown text, key text, measure text, count int, amount bigint)
        ON CONFLICT ("organizationId", breakdown, "storeId", day, key, measure) DO UPDATE SET count = tally.count + excluded.count, amount = tally.amount + excluded.amount`;
    },
    { timeout: MINUTE },
  );
}

function talliesOf(
  activity: readonly BrandActivity[],
  keyOf: (row: BrandActivity) => string,
): Pick<Prisma.TallyCreateManyInput, "key" | "measure" | "count" | "amount">[] {
  const groups = new Map<string, Set<string>>();
  for (const row of activity) {
    const shoppers = groups.get(keyOf(row)) ?? new Set<string>();
    groups.set(keyOf(row), row.shopperId ? shoppers.add(row.shopperId) : shoppers);
  }
  const shownAs = poolSmallGroups(groups);
  const tallies = new Map<string, { key: string; measure: string; count: number; amount: number }>();
  for (const row of activity) {
    const [key, { measure }] = [shownAs.get(keyOf(row)) ?? OTHERS, row];
    const { count = 0, amount = 0 } = tallies.get(`${key} ${measure}`) ?? {};
    tallies.set(`${key} ${measure}`, { key, measure, count: count + row.count, amount: amount + Number(row.amount) });
  }
  return [...tallies.values()];
}
