import { sum } from "../../../../domain/money/shares.ts";
import type { AdviceRequest } from "../../../../generated/prisma/store/client.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { after, MINUTE, SECOND } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { appendAdvice } from "./channels.ts";
import { dueAfter, move, passOn } from "./lifecycle.ts";
import { planQueue } from "./queue.ts";

/** An adviser who lets this many requests in a row go unanswered has walked off, and is taken off duty. */
const MAX_MISSED = 2;
/** The estimate rests on the store's latest requests, and on this until it has some. */
const FIRST_GUESS_AT_HELP = 5 * MINUTE;
const HELP_SAMPLE = 20;
/** A smaller drift in the estimate is not worth an event. */
const NOTICEABLE = 30 * SECOND;

export const QUEUE_ORDER = [{ rankedAt: "asc" }, { id: "asc" }] as const;

/** Makes a change to a store's queue with nobody else at it, and then serves whoever can be served. */
export async function withQueue<T>(tx: Transaction, storeId: string, now: Date, change: () => Promise<T>): Promise<T> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.adviceQueue}::int, hashtext(${storeId}))`;
  const result = await change();
  await dispatch(tx, storeId, now);
  return result;
}

/** Moves on the requests that have been left too long. */
export async function reviewDueAdvice({ db, events, clock }: Runtime): Promise<void> {
  const now = clock();
  const due = { dueAt: { lte: now } };
  for (const { storeId } of await db.adviceRequest.groupBy({ by: "storeId", where: due })) {
    await db.$transaction((tx) =>
      withQueue(tx, storeId, now, async () => {
        for (const request of await tx.adviceRequest.findMany({ where: { storeId, ...due } }))
          await review(tx, request, now);
      }),
    );
    await events.announce();
  }
}

async function review(tx: Transaction, request: AdviceRequest, now: Date): Promise<unknown> {
  if (request.state === "ARRIVED") return move(tx, request, "COMPLETED", now);
  // Those who passed it by are asked again, rather than leaving the shopper to wait for ever.
  if (request.state === "WAITING") {
    return tx.adviceRequest.update({
      where: { id: request.id },
      data: { passedBy: [], dueAt: dueAfter("WAITING", now) },
    });
  }
  const where = { id: request.adviserId ?? "" };
  const { missed } = await tx.adviser.update({ where, data: { missed: { increment: 1 } } });
  if (missed >= MAX_MISSED) await tx.adviser.update({ where, data: { onDuty: false } });
  return passOn(tx, request, now);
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
    for (const request of queue) await move(tx, request, "UNSERVED", now);
    return;
  }
  const advisers = onDuty.map((adviser) => {
    const current = open.find((request) => request.adviserId === adviser.id);
    return { ...adviser, busyFor: current ? now.getTime() - (current.acceptedAt ?? now).getTime() : null };
  });

  const prospects = planQueue(queue, advisers, await usualHelpTime(tx, storeId));
  for (const request of queue) {
    const prospect = prospects.get(request.id);
    if (prospect && "adviserId" in prospect) {
      await tx.adviser.update({ where: { id: prospect.adviserId }, data: { lastAssignedAt: now } });
      await move(tx, request, "ASSIGNED", now, prospect);
    } else if (prospect) {
      const data = { place: prospect.place, expectedAt: after(now, prospect.expectedIn) };
      const drift = Math.abs(data.expectedAt.getTime() - (request.expectedAt?.getTime() ?? 0));
      if (data.place === request.place && drift < NOTICEABLE) continue;
      await appendAdvice(tx, await tx.adviceRequest.update({ where: { id: request.id }, data }), "shopper", now);
    }
  }
}

/** From accepting to completing. The first guess counts as one of the sample, so a single odd request does not rule it. */
async function usualHelpTime(tx: Transaction, storeId: string): Promise<number> {
  const latest = await tx.adviceRequest.findMany({
    where: { storeId, state: "COMPLETED" },
    orderBy: { endedAt: "desc" },
    take: HELP_SAMPLE,
  });
  const times = [FIRST_GUESS_AT_HELP, ...latest.map(({ acceptedAt, endedAt }) => Number(endedAt) - Number(acceptedAt))];
  return Math.round(sum(times) / times.length);
}
