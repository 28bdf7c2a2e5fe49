// A day's counts are published twice over: in cells, which can answer any question, and in totals, which have far less noise
// than the sum of their cells. Which cells and totals there are follows only from what the partner knows.

import { SegmentSharers } from "../../../generated/operations/subgraphs.ts";
import type { Prisma } from "../../../generated/prisma/store/client.ts";
import { BUILT_IN_SEGMENTS } from "../../../platform/insight/segments.ts";
import { groupsOf } from "../../../platform/runtime/groups.ts";
import { SHARES } from "../../../platform/statistics/budget.ts";
import { type NoisyCount, noisyCounts } from "../../../platform/statistics/counts.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { withRule } from "../campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../runtime.ts";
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

type Cell = Omit<Prisma.PartnerCellCreateManyInput, "day" | "accounts"> & Place;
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
    const noisy = noisyCells(facts, own, epsilon);
    const exact = facts.filter(({ measure }) => measure !== "VALID").map(exactCell);
    const all = [...exact, ...noisy];
    const segments = await noisySegments(runtime, organizationId, all.length, own, epsilon);
    for (const cell of all) cells.push({ ...cell, day });
    for (const total of [...noisyTotals(noisy, own, epsilon), ...segments])
      totals.push({ ...total, organizationId, day });
  }
  return async (tx) => {
    for (let at = 0; at < cells.length; at += BATCH_SIZE)
      await tx.partnerCell.createMany({ data: cells.slice(at, at + BATCH_SIZE) });
    for (let at = 0; at < totals.length; at += BATCH_SIZE)
      await tx.partnerTotal.createMany({ data: totals.slice(at, at + BATCH_SIZE) });
  };
}

const partnerOf = ({ organizationId }: Place): string => organizationId;

/** Of a cost only the amount is kept: the number of postings is no part of the bill. */
function exactCell(fact: Known): Cell {
  const count = fact.measure.startsWith("COST") ? 0 : fact.count;
  return { ...fact, count, most: count, variance: 0 };
}

const cellKey = (cell: Counted): string => [cell.measure, cell.storeId, cell.gtin, TOTALS.CAMPAIGN(cell)].join(" ");

function noisyCells(facts: readonly Known[], steps: readonly Step[], epsilon: number): Cell[] {
  const cells = facts.flatMap((fact) =>
    (FOLLOWING[fact.measure] ?? []).map((measure) => ({ ...fact, measure, amount: 0, most: fact.count })),
  );
  const contributions = steps.map((step) => ({ shopperId: step.shopperId, key: cellKey(step) }));
  const counts = noisyCounts(cells.map(cellKey), contributions, SHARES.CELL, epsilon);
  return cells.map((cell) => ({ ...cell, ...(counts.get(cellKey(cell)) ?? NO_COUNT) }));
}

function noisyTotals(cells: readonly Cell[], steps: readonly Step[], epsilon: number): Total[] {
  const cellKeys = new Set(cells.map(cellKey));
  const inCells = steps.filter((step) => cellKeys.has(cellKey(step)));
  return (["CAMPAIGN", "PRODUCT", "STORE"] as const).flatMap((breakdown) => {
    const totalKey = (counted: Counted): string => `${counted.measure} ${TOTALS[breakdown](counted)}`;
    const totals = new Map<string, Pick<Total, "key" | "measure" | "cells">>();
    for (const cell of cells) {
      const covered = totals.get(totalKey(cell))?.cells ?? 0;
      totals.set(totalKey(cell), { key: TOTALS[breakdown](cell), measure: cell.measure, cells: covered + 1 });
    }
    const contributions = inCells.map((step) => ({ shopperId: step.shopperId, key: totalKey(step) }));
    const counts = noisyCounts(totals.keys(), contributions, SHARES[breakdown], epsilon);
    return [...totals].map(([key, total]) => ({ ...total, breakdown, ...(counts.get(key) ?? NO_COUNT) }));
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
    cells,
    ...(counts.get(`${total.measure} ${total.key}`) ?? NO_COUNT),
  }));
}
