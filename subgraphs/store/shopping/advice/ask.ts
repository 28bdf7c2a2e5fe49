import { z } from "zod";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import type { AdviceRequest, Visit } from "../../../../generated/prisma/store/client.ts";
import type { AdviceAskInput, AdviceRateInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Rate, spend } from "../../../../platform/database/rate-limit.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { segmentOf } from "../../customers/segments/segments.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { keepVisiting } from "../visits/open-visit.ts";
import { appendAdvice } from "./channels.ts";
import { withQueue } from "./dispatch.ts";
import { dueAfter, mayBecome, move } from "./lifecycle.ts";
import { headStart } from "./queue.ts";

// The shopper's side of advice.

const ASKING: Rate = { what: "requests for help", count: 10, minutes: 10 };

export async function askForAdvice(
  { db, events, clock, settings }: Runtime,
  shopper: Caller,
  input: AdviceAskInput,
): Promise<AdviceRequest> {
  const now = clock();
  const gtin = parseGtin(input.barcode, "barcode");

  const { id } = await db.$transaction(async (tx) => {
    await spend(tx, ASKING, shopper.id, now);
    const visit = await keepVisiting(tx, { id: input.visitId, shopperId: shopper.id }, now, settings);
    const { categoryHandle } = found(await tx.product.findUnique({ where: { gtin } }), "product", "barcode");
    const rankedAt = after(now, -(await headStartOf(tx, visit, now)));
    const { id: visitId, shopperId, storeId } = visit;

    return withQueue(tx, storeId, now, async () => {
      const open = await tx.adviceRequest.findFirst({ where: { visitId, endedAt: null } });
      if (open) return open;
      if (!(await tx.adviser.findFirst({ where: { storeId, onDuty: true } }))) {
        throw new Refusal("NOBODY_ON_DUTY", "Nobody is on duty to help just now. Please ask at the till.");
      }
      const times = { askedAt: now, rankedAt, dueAt: dueAfter("WAITING", now) };
      const request = await tx.adviceRequest.create({
        data: { visitId, shopperId, storeId, gtin, categoryHandle, state: "WAITING", passedBy: [], ...times },
      });
      await appendAdvice(tx, request, "both", now);
      return request;
    });
  });
  await events.announce();
  return db.adviceRequest.findUniqueOrThrow({ where: { id } });
}

export async function cancelAdvice(
  { db, events, clock }: Runtime,
  shopper: Caller,
  id: string,
): Promise<AdviceRequest> {
  const now = clock();
  const { storeId } = await ownRequest(db, shopper, id);
  const cancelled = await db.$transaction((tx) =>
    withQueue(tx, storeId, now, async () => {
      const request = await ownRequest(tx, shopper, id);
      return request.state === "CANCELLED" ? request : move(tx, request, "CANCELLED", now);
    }),
  );
  await events.announce();
  return cancelled;
}

/** Nobody should walk to a shopper who has left. Help that has begun is for its adviser to complete. */
export async function cancelAdviceOfVisit(tx: Transaction, { id: visitId, storeId }: Visit, now: Date): Promise<void> {
  const findOpen = (): Promise<AdviceRequest | null> =>
    tx.adviceRequest.findFirst({ where: { visitId, endedAt: null } });
  if (!(await findOpen())) return;
  await withQueue(tx, storeId, now, async () => {
    const request = await findOpen();
    if (request && mayBecome(request, "CANCELLED")) await move(tx, request, "CANCELLED", now);
  });
}

export async function rateAdvice({ db }: Runtime, shopper: Caller, input: AdviceRateInput): Promise<AdviceRequest> {
  const data = parseInput(
    z.object({ rating: z.int().min(1, "must be from 1 to 5").max(5, "must be from 1 to 5") }),
    input,
  );
  const { id, state } = await ownRequest(db, shopper, input.requestId);
  if (state !== "COMPLETED") throw new Refusal("STATE_CONFLICT", "Help can be rated once it is complete.", "requestId");
  return db.adviceRequest.update({ where: { id }, data });
}

async function ownRequest(db: Transaction, shopper: Caller, id: string): Promise<AdviceRequest> {
  return found(await db.adviceRequest.findFirst({ where: { id, shopperId: shopper.id } }), "request", "requestId");
}

/** A customer's value is a year's spending, measured in this store's latest baskets so that it means the same in any currency. */
async function headStartOf(tx: Transaction, { shopperId, storeId }: Visit, now: Date): Promise<number> {
  const [value] = await tx.$queryRaw<{ spent: number; typical: number }[]>`
    WITH latest AS (SELECT id FROM "Receipt" WHERE "storeId" = ${storeId} ORDER BY at DESC LIMIT 200)
    SELECT
      (SELECT coalesce(sum(minor), 0)::float8 FROM "Purchase"
       WHERE "shopperId" = ${shopperId} AND at > ${after(now, -365 * DAY)}
         AND currency = (SELECT currency FROM "Store" WHERE id = ${storeId})) AS spent,
      (SELECT coalesce(sum(minor) / count(DISTINCT id), 0)::float8
       FROM latest JOIN "TillPurchase" ON receipt = id) AS typical`;
  return headStart(
    value?.spent ?? 0,
    value?.typical ?? 0,
    segmentOf(await tx.shopper.findUniqueOrThrow({ where: { id: shopperId } })),
  );
}
