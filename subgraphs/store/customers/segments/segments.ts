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

/** From now on, campaigns can name them. */
export async function rememberSegments(db: Transaction, names: readonly string[]): Promise<void> {
  await db.segmentName.createMany({ data: names.map((name) => ({ name })), skipDuplicates: true });
}

/** A partner never gets the starting segment. It comes from record matching, which a supplier of records can steer. */
export async function segmentsOf({ db }: Runtime, ids: string[], forChain: boolean): Promise<(string | null)[]> {
  const shoppers = await db.shopper.findMany({ where: { id: { in: ids } } });
  const segments = new Map(
    shoppers.map((shopper) => [shopper.id, segmentOf(forChain ? shopper : { ...shopper, startingSegment: null })]),
  );
  return ids.map((id) => segments.get(id) ?? null);
}

export function segmentOf({ segment, computedSegment, startingSegment }: Shopper): string | null {
  return segment ?? computedSegment ?? startingSegment;
}

export async function setStartingSegment({ db }: Runtime, id: string, startingSegment: string | null): Promise<void> {
  if (startingSegment) await db.shopper.createMany({ data: { id }, skipDuplicates: true });
  await db.shopper.updateMany({ where: { id }, data: { startingSegment } });
}
