// A day's counts are published twice over: in cells, which can answer any question, and in totals, which have far less noise
// than the sum of their cells. Which cells and totals there are follows only from what the partner knows.

import { setImmediate as breathe } from "node:timers/promises";
import { BUILT_IN_SEGMENTS } from "../../../../domain/insight/segments.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { SHARES } from "../../../../domain/statistics/budget.ts";
import { type NoisyCount, noisyCounts } from "../../../../domain/statistics/counts.ts";
import { SegmentSharers } from "../../../../generated/operations/subgraphs.ts";
import type { Prisma } from "../../../../generated/prisma/store/client.ts";
import { groupsOf } from "../../../../platform/runtime/groups.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import { insertRows } from "../../insert-rows.ts";
import { withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Known, knownOn, type Place, type Step, stepsOn } from "./day.ts";

/** The steps that can follow from each thing that a partner knows. */
const FOLLOWING: Record<string, string[]> = {
  SCAN: ["BOUGHT", "HELP"],
  ISSUED: ["VIEWED", "ACCEPTED"],
  VALID: ["REDEEMED"],
};

/** `sums.ts` has the same keys in SQL. */
const TOTALS = {
  CAMPAIGN: ({ campaignId, accounts }: Place) => [campaignId, ...accounts].join("/"),
  PRODUCT: ({ gtin }: Place) => gtin,
  STORE: ({ storeId }: Place) => storeId,
};

const BATCH_SIZE = 5000;
const NO_COUNT: NoisyCount = { count: 0, variance: 0 };

type Cell = Known & NoisyCount & { most: number; carried: number };
type Total = Omit<Prisma.PartnerTotalCreateManyInput, "day" | "organizationId">;
type Counted = Place & { measure: string };

export async function drawCounts(
  runtime: Runtime,
  day: string,
  epsilon: number,
): Promise<(tx: Transaction) => Promise<void>> {
  const known = groupsOf(await knownOn(runtime.db, day), partnerOf);
  const steps = groupsOf(known.size > 0 ? await stepsOn(runtime.db, day) : [], partnerOf);
  const cells: Prisma.PartnerCellCreateManyInput[] = [];
  const totals: Prisma.PartnerTotalCreateManyInput[] = [];
  for (const [organizationId, facts] of known) {
    const own = steps.get(organizationId) ?? [];
    const exact = facts.filter(({ measure }) => measure !== "VALID").map(exactCell);
    const all = [...exact, ...noisyCells(facts, own, epsilon)];
    await breathe();
    const segments = await noisySegments(runtime, organizationId, all.length, own, epsilon);
    for (const cell of all) cells.push({ ...cell, day });
    for (const total of [...totalsOf(all, own, epsilon), ...segments]) totals.push({ ...total, organizationId, day });
  }
  return async (tx) => {
    for (let at = 0; at < cells.length; at += BATCH_SIZE)
      await insertRows(tx, "PartnerCell", cells.slice(at, at + BATCH_SIZE));
    for (let at = 0; at < totals.length; at += BATCH_SIZE)
      await insertRows(tx, "PartnerTotal", totals.slice(at, at + BATCH_SIZE));
  };
}

const partnerOf = ({ organizationId }: Place): string => organizationId;

/** Of a cost only the amount is kept: the number of postings is no part of the bill. */
function exactCell(fact: Known): Cell {
  const count = fact.measure.startsWith("COST") ? 0 : fact.count;
  return { ...fact, count, most: count, carried: 0, variance: 0 };
}

const placeKey = (place: Place): string => `${place.storeId} ${place.gtin} ${TOTALS.CAMPAIGN(place)}`;
const cellKey = (cell: Counted): string => `${cell.measure} ${placeKey(cell)}`;

function noisyCells(facts: readonly Known[], steps: readonly Step[], epsilon: number): Cell[] {
  const issued = new Map(
    facts.filter(({ measure }) => measure === "ISSUED").map((fact) => [placeKey(fact), fact.count]),
  );
  const cells = facts.flatMap((fact) => {
    const most = fact.measure === "VALID" ? (issued.get(placeKey(fact)) ?? 0) : fact.count;
    return (FOLLOWING[fact.measure] ?? []).map((measure) => ({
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

/** A total of exact cells is their sum. One of noisy cells is counted anew. */
function totalsOf(cells: readonly Cell[], steps: readonly Step[], epsilon: number): Total[] {
  const noisy = cells.filter(({ variance }) => variance > 0);
  const cellKeys = new Set(noisy.map(cellKey));
  const inCells = steps.filter((step) => cellKeys.has(cellKey(step)));
  return (["CAMPAIGN", "PRODUCT", "STORE"] as const).flatMap((breakdown) => {
    const totalKey = (counted: Counted): string => `${counted.measure} ${TOTALS[breakdown](counted)}`;
    const contributions = inCells.map((step) => ({ shopperId: step.shopperId, key: totalKey(step) }));
    const counts = noisyCounts(new Set(noisy.map(totalKey)), contributions, SHARES[breakdown], epsilon);
    return [...groupsOf(cells, totalKey)].map(([key, covered]) => {
      const added = (name: "count" | "amount" | "most" | "carried"): number => sum(covered.map((cell) => cell[name]));
      const first = covered[0] as Cell;
      return {
        breakdown,
        key: TOTALS[breakdown](first),
        measure: first.measure,
        ...(counts.get(key) ?? { count: added("count"), variance: 0 }),
        amount: added("amount"),
        most: added("most"),
        carried: added("carried"),
        cells: covered.length,
      };
    });
  });
}

/** Of the segments that the partner can name, and of the shoppers who let it know theirs. Each covers all the day's cells. */
async function noisySegments(
  { db, peers }: Runtime,
  organizationId: string,
  cells: number,
  steps: readonly Step[],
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

  const measures = ["SCAN", "ISSUED", ...Object.values(FOLLOWING).flat()];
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
