import type { Prisma, Store, Visit } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { StoreSettings, Transaction } from "../../runtime.ts";

/** A visit is over as soon as it times out, even before the time-out job has stored its end. */
export function isOpen(visit: Visit, now: Date): boolean {
  return visit.endedAt === null && visit.timesOutAt > now;
}

export function whereOpen(now: Date): Prisma.VisitWhereInput {
  return { endedAt: null, timesOutAt: { gt: now } };
}

export function nextTimeOut(now: Date, settings: StoreSettings): Date {
  return after(now, settings.visitTimeoutMinutes * MINUTE);
}

/** Until the transaction ends, the lock keeps the visit from ending and keeps its events in order. */
export async function lockVisit(tx: Transaction, id: string): Promise<Visit | undefined> {
  return (await tx.$queryRaw<Visit[]>`SELECT * FROM "Visit" WHERE id = ${id} FOR NO KEY UPDATE`)[0];
}

/** Locks the shopper's own visit, which must be open, and postpones its time-out. */
export async function lockAndExtendVisit(
  tx: Transaction,
  own: { id: string; shopperId: string },
  now: Date,
  settings: StoreSettings,
): Promise<Visit> {
  const [visit] = await tx.visit.updateManyAndReturn({
    where: { ...own, ...whereOpen(now) },
    data: { timesOutAt: nextTimeOut(now, settings) },
  });
  if (visit) return visit;
  requireFound(await tx.visit.findFirst({ where: own }), "visit", "visitId");
  throw visitEnded();
}

export async function ownVisit(db: Transaction, shopper: Caller, id: string): Promise<Visit & { store: Store }> {
  return requireFound(
    await db.visit.findFirst({ where: { id, shopperId: shopper.id }, include: { store: true } }),
    "visit",
    "visitId",
  );
}

export async function requireOwnOpenVisit(
  db: Transaction,
  shopper: Caller,
  id: string,
  now: Date,
): Promise<Visit & { store: Store }> {
  const visit = await ownVisit(db, shopper, id);
  requireOpen(visit, now);
  return visit;
}

export function requireOpen(visit: Visit, now: Date): void {
  if (!isOpen(visit, now)) throw visitEnded();
}

function visitEnded(): Refusal {
  return new Refusal("VISIT_ENDED", "This visit is over. Check in again.", "visitId");
}
