// The shopper's side of advice: asking for help, cancelling and rating.
import { z } from "zod";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import type { AdviceRequest, Visit } from "../../../../generated/prisma/store/client.ts";
import type { AdviceAskInput, AdviceRateInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Rate, spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { segmentOf } from "../../customers/segments/segments.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { lockAndExtendVisit } from "../visits/open-visit.ts";
import { appendAdviceEvent } from "./channels.ts";
import { withQueueLock } from "./dispatch.ts";
import { canMoveTo, dueAfter, moveRequest } from "./lifecycle.ts";
import { headStart } from "./queue.ts";

const REQUEST_RATE: Rate = { what: "requests for help", count: 10, minutes: 10 };

/** Queues a request for help. If the visit already has an open request, returns that one. */
export async function askForAdvice(
  { db, events, clock, settings }: Runtime,
  shopper: Caller,
  input: AdviceAskInput,
): Promise<AdviceRequest> {
  const now = clock();
  const gtin = parseGtin(input.barcode, "barcode");

  const { id } = await db.$transaction(async (tx) => {
    await spendRateLimit(tx, REQUEST_RATE, shopper.id, now);
    const visit = await lockAndExtendVisit(tx, { id: input.visitId, shopperId: shopper.id }, now, settings);
    const { categoryHandle } = requireFound(await tx.product.findUnique({ where: { gtin } }), "product", "barcode");
    const rankedAt = after(now, -(await headStartOf(tx, visit, now)));
    const { id: visitId, shopperId, storeId } = visit;

    return withQueueLock(tx, storeId, now, async () => {
      const open = await tx.adviceRequest.findFirst({ where: { visitId, endedAt: null } });
      if (open) return open;
      if (!(await tx.adviser.findFirst({ where: { storeId, onDuty: true } }))) {
        throw new Refusal("NOBODY_ON_DUTY", "Nobody is on duty to help just now. Please ask at the till.");
      }
      const times = { askedAt: now, rankedAt, dueAt: dueAfter("WAITING", now) };
      const request = await tx.adviceRequest.create({
        data: { visitId, shopperId, storeId, gtin, categoryHandle, state: "WAITING", passedBy: [], ...times },
      });
      await appendAdviceEvent(tx, request, "both", now);
      return request;
    });
  });
  await events.announce();
  // Read it again, because dispatching may have given it an adviser or a place in the queue.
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
    withQueueLock(tx, storeId, now, async () => {
      const request = await ownRequest(tx, shopper, id);
      return request.state === "CANCELLED" ? request : moveRequest(tx, request, "CANCELLED", now);
    }),
  );
  await events.announce();
  return cancelled;
}

/**
 * Cancels the request of a visit that ends, so that no adviser walks to a shopper who has left. If the adviser has
 * already arrived, the request stays open for them to complete.
 */
export async function cancelAdviceOfVisit(tx: Transaction, { id: visitId, storeId }: Visit, now: Date): Promise<void> {
  const findOpen = (): Promise<AdviceRequest | null> =>
    tx.adviceRequest.findFirst({ where: { visitId, endedAt: null } });
  if (!(await findOpen())) return;
  await withQueueLock(tx, storeId, now, async () => {
    const request = await findOpen();
    if (request && canMoveTo(request, "CANCELLED")) await moveRequest(tx, request, "CANCELLED", now);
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
  return requireFound(
    await db.adviceRequest.findFirst({ where: { id, shopperId: shopper.id } }),
    "request",
    "requestId",
  );
}

/**
 * How far the shopper is moved ahead in the queue, in milliseconds. It depends on their spending in the last year,
 * measured in this store's typical baskets so that it means the same in any currency.
 */
async function headStartOf(tx: Transaction, { shopperId, storeId }: Visit, now: Date): Promise<number> {
  const [value] = await tx.$queryRaw<{ spent: number; typical: number }[]>`
    WITH latest AS (SELECT id FROM "Receipt" WHERE "storeId" = ${storeId} ORDER BY at DESC LIMIT 200)
    SELECT
      -- What the shopper has spent in a year, in the currency of this store.
      (SELECT coalesce(sum(minor), 0)::float8 FROM "Purchase"
       WHERE "shopperId" = ${shopperId} AND at > ${after(now, -365 * DAY)}
         AND currency = (SELECT currency FROM "Store" WHERE id = ${storeId})) AS spent,
      -- The average of the latest baskets in this store.
      (SELECT coalesce(sum(minor) / count(DISTINCT id), 0)::float8
       FROM latest JOIN "TillPurchase" ON receipt = id) AS typical`;
  return headStart(
    value?.spent ?? 0,
    value?.typical ?? 0,
    segmentOf(await tx.shopper.findUniqueOrThrow({ where: { id: shopperId } })),
  );
}
