// A day's counts are published in two forms. A cell is the count for one store, product, campaign and grant holder, so
// cells can answer any query. A total is the count for a whole campaign, product or store, and has far less noise than
// the sum of its cells. Which cells and totals exist depends only on what the partner already knows.

import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { BUILT_IN_SEGMENTS } from "../../../../domain/insight/segments.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { SHARES } from "../../../../domain/statistics/budget.ts";
import { type NoisyCount, noisyCounts } from "../../../../domain/statistics/counts.ts";
import { SegmentSharers } from "../../../../generated/operations/subgraphs.ts";
import type { Prisma } from "../../../../generated/prisma/store/client.ts";
import { groupBy } from "../../../../platform/runtime/groups.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import { insertRows } from "../../insert-rows.ts";
import { withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Dimensions, type KnownFact, knownFactsOn, type ShopperStep, shopperStepsOn } from "./day.ts";
import { TOTAL_BREAKDOWNS } from "./sums.ts";

/** For each kind of known fact, the shoppers' steps that can follow it. Each of these gets a noisy cell. */
const STEPS_AFTER: Record<string, string[]> = {
  SCAN: ["BOUGHT", "HELP"],
  ISSUED: ["VIEWED", "ACCEPTED"],
  VALID: ["REDEEMED"],
};

/** The key of the total that a cell belongs to, in each breakdown. sums.ts builds the same keys in SQL. */
const TOTAL_KEYS = {
  CAMPAIGN: ({ campaignId, accounts }: Dimensions) => [campaignId, ...accounts].join("/"),
  PRODUCT: ({ gtin }: Dimensions) => gtin,
  STORE: ({ storeId }: Dimensions) => storeId,
};

const BATCH_SIZE = 5000;
const NO_COUNT: NoisyCount = { count: 0, variance: 0 };

/** The Prisma schema describes these fields, under `PartnerCell`. */
type Cell = KnownFact & NoisyCount & { most: number; carried: number };
type Total = Omit<Prisma.PartnerTotalCreateManyInput, "day" | "organizationId">;
type Counted = Dimensions & { measure: string };

/** Computes every partner's cells and totals for a day, and returns a function that stores them. */
export async function prepareCounts(
  runtime: Runtime,
  day: string,
  epsilon: number,
): Promise<(tx: Transaction) => Promise<void>> {
  const factsByPartner = groupBy(await knownFactsOn(runtime.db, day), partnerOf);
  const steps = groupBy(factsByPartner.size > 0 ? await shopperStepsOn(runtime.db, day) : [], partnerOf);
  const cells: Prisma.PartnerCellCreateManyInput[] = [];
  const totals: Prisma.PartnerTotalCreateManyInput[] = [];
  for (const [organizationId, facts] of factsByPartner) {
    const partnerSteps = steps.get(organizationId) ?? [];
    const exact = facts.filter(({ measure }) => measure !== "VALID").map(exactCell);
    const partnerCells = [...exact, ...noisyCells(facts, partnerSteps, epsilon)];
    await yieldToEventLoop();
    const segments = await noisySegments(runtime, organizationId, partnerCells.length, partnerSteps, epsilon);
    for (const cell of partnerCells) cells.push({ ...cell, day });
    for (const total of [...totalsOf(partnerCells, partnerSteps, epsilon), ...segments])
      totals.push({ ...total, organizationId, day });
  }
  return async (tx) => {
    for (let at = 0; at < cells.length; at += BATCH_SIZE)
      await insertRows(tx, "PartnerCell", cells.slice(at, at + BATCH_SIZE));
    for (let at = 0; at < totals.length; at += BATCH_SIZE)
      await insertRows(tx, "PartnerTotal", totals.slice(at, at + BATCH_SIZE));
  };
}

const partnerOf = ({ organizationId }: Dimensions): string => organizationId;

/** A cost keeps only its amount. The number of postings is not on the partner's statement, so it is not published. */
function exactCell(fact: KnownFact): Cell {
  const count = fact.measure.startsWith("COST") ? 0 : fact.count;
  return { ...fact, count, most: count, carried: 0, variance: 0 };
}

const dimensionsKey = (dimensions: Dimensions): string =>
  `${dimensions.storeId} ${dimensions.gtin} ${TOTAL_KEYS.CAMPAIGN(dimensions)}`;
const cellKey = (cell: Counted): string => `${cell.measure} ${dimensionsKey(cell)}`;

function noisyCells(facts: readonly KnownFact[], steps: readonly ShopperStep[], epsilon: number): Cell[] {
  const issued = new Map(
    facts.filter(({ measure }) => measure === "ISSUED").map((fact) => [dimensionsKey(fact), fact.count]),
  );
  const cells = facts.flatMap((fact) => {
    const most = fact.measure === "VALID" ? (issued.get(dimensionsKey(fact)) ?? 0) : fact.count;
    return (STEPS_AFTER[fact.measure] ?? []).map((measure) => ({
      ...fact,
      measure,
      amount: 0,
      most,
      carried: fact.count - most,
    }));
  });
  const contributions = steps.map((step) => ({ shopperId: step.shopperId, key: cellKey(step) }));
  const counts = noisyCounts(cells.map(cellKey), contributions, SHARES.CELL, epsilon);
  return cells.map((cell) => ({ ...cell, ...(counts.get(cellKey(cell)) ?? NO_COUNT) }));
}

/** A total of exact cells is their sum. A total of noisy cells is counted again from the steps, with its own noise. */
function totalsOf(cells: readonly Cell[], steps: readonly ShopperStep[], epsilon: number): Total[] {
  const noisy = cells.filter(({ variance }) => variance > 0);
  const cellKeys = new Set(noisy.map(cellKey));
  const inCells = steps.filter((step) => cellKeys.has(cellKey(step)));
  return TOTAL_BREAKDOWNS.flatMap((breakdown) => {
    const totalKey = (counted: Counted): string => `${counted.measure} ${TOTAL_KEYS[breakdown](counted)}`;
    const contributions = inCells.map((step) => ({ shopperId: step.shopperId, key: totalKey(step) }));
    const counts = noisyCounts(new Set(noisy.map(totalKey)), contributions, SHARES[breakdown], epsilon);
    return [...groupBy(cells, totalKey)].map(([key, covered]) => {
      const sumOf = (name: "count" | "amount" | "most" | "carried"): number => sum(covered.map((cell) => cell[name]));
      const first = covered[0] as Cell;
      return {
        breakdown,
        key: TOTAL_KEYS[breakdown](first),
        measure: first.measure,
        ...(counts.get(key) ?? { count: sumOf("count"), variance: 0 }),
        amount: sumOf("amount"),
        most: sumOf("most"),
        carried: sumOf("carried"),
        cells: covered.length,
      };
    });
  });
}

/**
 * Totals for the built-in segments and those of the partner's campaigns. They count only shoppers who share their
 * segment with this partner. Each total covers all of the day's cells.
 */
async function noisySegments(
  { db, peers }: Runtime,
  organizationId: string,
  cells: number,
  steps: readonly ShopperStep[],
  epsilon: number,
): Promise<Total[]> {
  const campaigns = await db.campaign.findMany({ where: { organizationId, status: { in: ["LAUNCHED", "PAUSED"] } } });
  const segments = new Set([...BUILT_IN_SEGMENTS, ...campaigns.flatMap((row) => withRule(row).conditions.segments)]);
  const inSegments = steps.filter(({ segment }) => segment !== null && segments.has(segment));
  const shopperIds = [...new Set(inSegments.map(({ shopperId }) => shopperId))];
  const sharers = new Set<string>();
  for (let at = 0; at < shopperIds.length; at += BATCH_SIZE) {
    const batch = { organizationId, shopperIds: shopperIds.slice(at, at + BATCH_SIZE) };
    for (const id of (await ask(peers.privacy, SegmentSharers, batch)).segmentSharers) sharers.add(id);
  }

  const measures = ["SCAN", "ISSUED", ...Object.values(STEPS_AFTER).flat()];
  const totals = [...segments].flatMap((key) => measures.map((measure) => ({ key, measure })));
  const counts = noisyCounts(
    totals.map(({ key, measure }) => `${measure} ${key}`),
    inSegments
      .filter(({ shopperId }) => sharers.has(shopperId))
      .map(({ shopperId, measure, segment }) => ({ shopperId, key: `${measure} ${segment}` })),
    SHARES.SEGMENT,
    epsilon,
  );
  return totals.map((total) => ({
    ...total,
    breakdown: "SEGMENT",
    amount: 0,
    most: 0,
    carried: 0,
    cells,
    ...(counts.get(`${total.measure} ${total.key}`) ?? NO_COUNT),
  }));
}
