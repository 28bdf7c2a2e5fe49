import { z } from "zod";
import { segmentName } from "../../../../domain/names/handles.ts";
import { ShopperExists } from "../../../../generated/operations/subgraphs.ts";
import type { Shopper } from "../../../../generated/prisma/store/client.ts";
import type { ShopperSegmentSetInput } from "../../../../generated/schema/store.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

export async function setSegment({ db, peers }: Runtime, input: ShopperSegmentSetInput): Promise<void> {
  const { segment } = parseInput(z.object({ segment: segmentName.nullable().default(null) }), input);
  const id = input.shopperId;
  if (!(await ask(peers.identity, ShopperExists, { id })).shopperExists) {
    throw new Refusal("NOT_FOUND", "There is no such shopper.", "shopperId");
  }
  if (segment) await rememberSegments(db, [segment]);
  await db.shopper.upsert({ where: { id }, create: { id, segment }, update: { segment } });
}

/** Records the names of segments, so that campaigns can use them. */
export async function rememberSegments(db: Transaction, names: readonly string[]): Promise<void> {
  await db.segmentName.createMany({ data: names.map((name) => ({ name })), skipDuplicates: true });
}

/**
 * The segment of each shopper. Only the retailer is told a starting segment: it comes from record matching, which a
 * supplier of records can influence.
 */
export async function segmentsOf({ db }: Runtime, ids: string[], forRetailer: boolean): Promise<(string | null)[]> {
  const shoppers = await db.shopper.findMany({ where: { id: { in: ids } } });
  const segments = new Map(
    shoppers.map((shopper) => [shopper.id, segmentOf(forRetailer ? shopper : { ...shopper, startingSegment: null })]),
  );
  return ids.map((id) => segments.get(id) ?? null);
}

/** A segment set by an administrator comes first, then the one computed from purchases, then the starting segment. */
export function segmentOf({ segment, computedSegment, startingSegment }: Shopper): string | null {
  return segment ?? computedSegment ?? startingSegment;
}

export async function setStartingSegment({ db }: Runtime, id: string, startingSegment: string | null): Promise<void> {
  if (startingSegment) await db.shopper.createMany({ data: { id }, skipDuplicates: true });
  await db.shopper.updateMany({ where: { id }, data: { startingSegment } });
}
