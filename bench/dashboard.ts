// Times the dashboard's queries over 100,000 and 1,000,000 offers. docs/performance.md describes the method.
import { setTimeout as sleep } from "node:timers/promises";
import { request } from "../client/index.ts";
import { Dashboard } from "../generated/operations/bench.ts";
import { DAY } from "../platform/runtime/clock.ts";
import { using } from "../platform/runtime/tasks.ts";
import { type Installation, startInstallation } from "./installation.ts";
import { percentile, round } from "./measure.ts";

const SHOWN_DAYS = 28;

export async function dashboardBenchmark(): Promise<object> {
  const small = await dashboardOf(100_000, 30);
  const longer = await dashboardOf(1_000_000, 300);
  const busier = await dashboardOf(1_000_000, 30);
  return {
    small,
    longer,
    busier,
    ratioLonger: round(longer.p50Ms / small.p50Ms, 2),
    ratioBusier: round(busier.p50Ms / small.p50Ms, 2),
  };
}

/** Inserts past offers. Each has its own visit and scan. Four in five were viewed, and one in five was accepted. */
function insertHistory({ sql, stores }: Installation, offers: number, days: number): Promise<unknown> {
  return sql(
    "store",
    `INSERT INTO "Product" (gtin, name)
       SELECT lpad(n::text, 14, '7'), 'Product ' || n FROM generate_series(1000, 1199) AS n;
     INSERT INTO "Shopper" (id, segment) SELECT 'b' || n, 'SEGMENT_' || n % 5 FROM generate_series(0, 9999) AS n;
     -- One row for each offer, spread evenly over the days. Some products are much more popular than others.
     CREATE TEMP TABLE numbered_offers AS SELECT n, 'b' || lpad(n::text, 8, '0') AS id, 'b' || n % 10000 AS shopper,
       lpad((1000 + floor(200 * random() ^ 2))::text, 14, '7') AS gtin,
       (ARRAY['${stores.west}', '${stores.east}'])[1 + n % 2] AS store,
       (SELECT array_agg(id) FROM "Campaign" WHERE "ownerId" = 'chain') AS campaigns,
       now() - interval '${days} days' * (1 - n::float8 / ${offers}) AS at
       FROM generate_series(1, ${offers}) AS n;
     INSERT INTO "Visit" (id, "shopperId", "storeId", "startedAt", "timesOutAt", "endedAt")
       SELECT id, shopper, store, at, at, at FROM numbered_offers;
     INSERT INTO "Intent" (id, "visitId", gtin, at, "expiresAt") SELECT id, id, gtin, at, at FROM numbered_offers;
     INSERT INTO "Offer" (id, "shopperId", "visitId", "storeId", "intentId", "campaignId", gtin, "issuerId",
         "maxMinor", limits, title, terms, delivered, state, "expiresAt")
       SELECT id, shopper, id, store, id, campaigns[1 + n % 3], gtin, 'chain',
         0, '[]', '', '{}', true, 'EXPIRED', at FROM numbered_offers;
     -- Each state is reached by the given number of offers in every five.
     INSERT INTO "OfferStep" SELECT id, state::"OfferState", at, store
       FROM numbered_offers, (VALUES ('ISSUED', 5), ('VIEWED', 4), ('ACCEPTED', 1)) AS step(state, fifths) WHERE n % 5 < fifths;
     ANALYZE`,
  );
}

function dashboardOf(offers: number, days: number): Promise<{ p50Ms: number } & Record<string, number>> {
  return using(async (parts) => {
    const demo = await startInstallation(parts, ["--visit-retention-days", "400"]);
    console.error(`Making ${offers} offers over ${days} days…`);
    await insertHistory(demo, offers, days);
    const start = performance.now();
    // Wait until a scheduled job has added all the new offers to the dashboard's totals.
    while ((await demo.sql("store", `SELECT FROM "Happening" LIMIT 1`)).length > 0) await sleep(500);
    const tallySeconds = round((performance.now() - start) / 1000);
    await demo.sql("store", "VACUUM ANALYZE");

    const dateDaysAgo = (count: number): string => new Date(Date.now() - count * DAY).toISOString().slice(0, 10);
    const from = dateDaysAgo(SHOWN_DAYS - 1);
    const to = dateDaysAgo(0);
    const times: number[] = [];
    for (let run = 0; run < 120; run++) {
      const sentAt = performance.now();
      const { days: shown, stores } = await request({ url: demo.url, token: demo.tokens.admin }, Dashboard, {
        filter: { from, to },
      });
      if (shown.total.issued !== stores.total.issued || shown.total.issued < (offers * (SHOWN_DAYS - 2)) / days)
        throw new Error(`The dashboard counted ${shown.total.issued} offers.`);
      // The first 20 runs are warm-up.
      if (run >= 20) times.push(performance.now() - sentAt);
    }
    return { offers, days, tallySeconds, p50Ms: percentile(times, 0.5), p99Ms: percentile(times, 0.99) };
  });
}
