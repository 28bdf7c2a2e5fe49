// Assigns waiting requests to advisers, and handles the requests that are overdue.
import { sum } from "../../../../domain/money/shares.ts";
import type { AdviceRequest } from "../../../../generated/prisma/store/client.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { after, MINUTE, SECOND } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { appendAdviceEvent } from "./channels.ts";
import { dueAfter, moveRequest, requeueForAnotherAdviser } from "./lifecycle.ts";
import { planQueue } from "./queue.ts";

/** An adviser who leaves this many requests in a row unanswered is assumed to have left, and is taken off duty. */
const MAX_MISSED = 2;
/** Waiting times are estimated from the store's latest requests, and from this value until the store has some. */
const DEFAULT_HELP_TIME = 5 * MINUTE;
const HELP_TIME_SAMPLE_SIZE = 20;
/** The shopper is not told of a smaller change in the estimate. */
const MIN_REPORTED_DRIFT = 30 * SECOND;

export const QUEUE_ORDER = [{ rankedAt: "asc" }, { id: "asc" }] as const;

/** Runs `change` under the lock on a store's queue, and then assigns the waiting requests to free advisers. */
export async function withQueueLock<T>(
  tx: Transaction,
  storeId: string,
  now: Date,
  change: () => Promise<T>,
): Promise<T> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.adviceQueue}::int, hashtext(${storeId}))`;
  const result = await change();
  await dispatch(tx, storeId, now);
  return result;
}

/** Handles the requests that have stayed in one state for longer than lifecycle.ts allows. */
export async function handleOverdueAdvice({ db, events, clock }: Runtime): Promise<void> {
  const now = clock();
  const due = { dueAt: { lte: now } };
  for (const { storeId } of await db.adviceRequest.groupBy({ by: "storeId", where: due })) {
    await db.$transaction((tx) =>
      withQueueLock(tx, storeId, now, async () => {
        for (const request of await tx.adviceRequest.findMany({ where: { storeId, ...due } }))
          await handleOverdue(tx, request, now);
      }),
    );
    await events.announce();
  }
}

async function handleOverdue(tx: Transaction, request: AdviceRequest, now: Date): Promise<unknown> {
  if (request.state === "ARRIVED") return moveRequest(tx, request, "COMPLETED", now);
  // Advisers who declined or missed the request are asked again, so that the shopper does not wait for ever.
  if (request.state === "WAITING") {
    return tx.adviceRequest.update({
      where: { id: request.id },
      data: { passedBy: [], dueAt: dueAfter("WAITING", now) },
    });
  }
  // The adviser has not answered, or has accepted and not arrived.
  const where = { id: request.adviserId ?? "" };
  const { missed } = await tx.adviser.update({ where, data: { missed: { increment: 1 } } });
  if (missed >= MAX_MISSED) await tx.adviser.update({ where, data: { onDuty: false } });
  return requeueForAnotherAdviser(tx, request, now);
}

async function dispatch(tx: Transaction, storeId: string, now: Date): Promise<void> {
  const open = await tx.adviceRequest.findMany({ where: { storeId, endedAt: null }, orderBy: [...QUEUE_ORDER] });
  const queue = open.filter((request) => request.state === "WAITING");
  if (queue.length === 0) return;

  const onDuty = await tx.adviser.findMany({
    where: { storeId, onDuty: true },
    orderBy: [{ lastAssignedAt: "asc" }, { id: "asc" }],
  });
  if (onDuty.length === 0) {
    for (const request of queue) await moveRequest(tx, request, "UNSERVED", now);
    return;
  }
  const advisers = onDuty.map((adviser) => {
    const current = open.find((request) => request.adviserId === adviser.id);
    return { ...adviser, busyFor: current ? now.getTime() - (current.acceptedAt ?? now).getTime() : null };
  });

  const plans = planQueue(queue, advisers, await usualHelpTime(tx, storeId));
  for (const request of queue) {
    const plan = plans.get(request.id);
    if (plan && "adviserId" in plan) {
      await tx.adviser.update({ where: { id: plan.adviserId }, data: { lastAssignedAt: now } });
      await moveRequest(tx, request, "ASSIGNED", now, plan);
    } else if (plan) {
      const data = { place: plan.place, expectedAt: after(now, plan.expectedIn) };
      const drift = Math.abs(data.expectedAt.getTime() - (request.expectedAt?.getTime() ?? 0));
      if (data.place === request.place && drift < MIN_REPORTED_DRIFT) continue;
      await appendAdviceEvent(tx, await tx.adviceRequest.update({ where: { id: request.id }, data }), "shopper", now);
    }
  }
}

/**
 * The average time from accepting a request to completing it, in milliseconds. The default counts as one sample, so
 * that a single unusual request does not dominate.
 */
async function usualHelpTime(tx: Transaction, storeId: string): Promise<number> {
  const latest = await tx.adviceRequest.findMany({
    where: { storeId, state: "COMPLETED" },
    orderBy: { endedAt: "desc" },
    take: HELP_TIME_SAMPLE_SIZE,
  });
  const times = [DEFAULT_HELP_TIME, ...latest.map(({ acceptedAt, endedAt }) => Number(endedAt) - Number(acceptedAt))];
  return Math.round(sum(times) / times.length);
}
