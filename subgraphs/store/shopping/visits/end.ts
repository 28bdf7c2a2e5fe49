import type { Visit, VisitEndReason } from "../../../../generated/prisma/store/client.ts";
import type { VisitPositionReportInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { isOutside, parsePosition } from "../../catalogue/stores/locate.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { cancelAdviceOfVisit } from "../advice/ask.ts";
import { expireUnacceptedOffers } from "../offers/expire.ts";
import { appendVisitEnded } from "./channels.ts";
import { isOpen, lockVisit, ownVisit } from "./open-visit.ts";

const SWEEP_SIZE = 500;

export async function endVisit(
  { db, events, clock }: Runtime,
  shopper: Caller,
  id: string,
  reason: VisitEndReason = "REQUESTED",
): Promise<Visit> {
  await ownVisit(db, shopper, id);
  const visit = await db.$transaction((tx) => closeVisit(tx, id, reason, clock()));
  await events.announce();
  return visit;
}

/** Ends the visit if the phone has left the store. The position is only compared, and is never stored. */
export async function reportPosition(
  runtime: Runtime,
  shopper: Caller,
  input: VisitPositionReportInput,
): Promise<Visit> {
  const position = parsePosition(input);
  const visit = await ownVisit(runtime.db, shopper, input.visitId);
  return isOutside(visit.store, position) ? endVisit(runtime, shopper, visit.id, "LEFT_STORE") : visit;
}

export async function timeOutIdleVisits({ db, events, clock }: Runtime): Promise<void> {
  const now = clock();
  const idle = await db.visit.findMany({ where: { endedAt: null, timesOutAt: { lte: now } }, take: SWEEP_SIZE });
  for (const { id } of idle) await db.$transaction((tx) => closeVisit(tx, id, "TIMED_OUT", now));
  if (idle.length > 0) await events.announce();
}

/**
 * Ends a visit, with its unaccepted offers, its advice request and its feeds. A visit that has already timed out is
 * recorded as timed out at that time, whatever `reason` says.
 */
export async function closeVisit(tx: Transaction, id: string, reason: VisitEndReason, now: Date): Promise<Visit> {
  const visit = requireFound(await lockVisit(tx, id), "visit", "visitId");
  const open = isOpen(visit, now);
  // The visit can be open despite `TIMED_OUT`: a scan may have extended it after `timeOutIdleVisits` read it.
  if (visit.endedAt || (open && reason === "TIMED_OUT")) return visit;

  const end = open
    ? { endedAt: now, endReason: reason }
    : { endedAt: visit.timesOutAt, endReason: "TIMED_OUT" as const };
  await expireUnacceptedOffers(tx, id, end.endedAt);
  await cancelAdviceOfVisit(tx, visit, now);
  await appendVisitEnded(tx, visit, now);
  return tx.visit.update({ where: { id }, data: end });
}
