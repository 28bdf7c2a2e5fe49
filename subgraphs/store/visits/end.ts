import type { Visit, VisitEndReason } from "../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { found } from "../../../platform/errors/refusal.ts";
import { appendVisitEnded } from "../offers/channel.ts";
import { expireUnacceptedOffers } from "../offers/expire.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { isOpen, lockVisit } from "./open-visit.ts";

const SWEEP_SIZE = 500;

export async function endVisit({ db, events, clock }: Runtime, shopper: Caller, id: string): Promise<Visit> {
  found(await db.visit.findFirst({ where: { id, shopperId: shopper.id } }), "visit", "visitId");
  const visit = await db.$transaction((tx) => closeVisit(tx, id, "REQUESTED", clock()));
  await events.announce();
  return visit;
}

export async function timeOutIdleVisits({ db, events, clock }: Runtime): Promise<void> {
  const now = clock();
  const idle = await db.visit.findMany({ where: { endedAt: null, timesOutAt: { lte: now } }, take: SWEEP_SIZE });
  for (const { id } of idle) await db.$transaction((tx) => closeVisit(tx, id, "TIMED_OUT", now));
  if (idle.length > 0) await events.announce();
}

/** Ends a visit and all that lasts only as long. One that has already timed out ends for that reason, at that time. */
export async function closeVisit(tx: Transaction, id: string, reason: VisitEndReason, now: Date): Promise<Visit> {
  const visit = found(await lockVisit(tx, id), "visit", "visitId");
  const open = isOpen(visit, now);
  // A scan may have come between the sweep's look and this lock.
  if (visit.endedAt || (open && reason === "TIMED_OUT")) return visit;

  const end = open
    ? { endedAt: now, endReason: reason }
    : { endedAt: visit.timesOutAt, endReason: "TIMED_OUT" as const };
  await expireUnacceptedOffers(tx, id, end.endedAt);
  await appendVisitEnded(tx, visit, now);
  return tx.visit.update({ where: { id }, data: end });
}
