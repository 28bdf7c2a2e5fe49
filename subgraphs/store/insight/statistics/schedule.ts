// Every figure about shoppers that a partner reads is made in this folder. Noise is drawn once, when a day or a week is
// published, and all answers are sums of what was stored then. So asking again, or in other slices, gives nothing new.

import { STEPS_PER_DAY } from "../../../../domain/statistics/budget.ts";
import type { PartnerStatistics } from "../../../../generated/schema/store.ts";
import { after, DAY, MINUTE } from "../../../../platform/runtime/clock.ts";
import { endOfDay, localTime } from "../../../../platform/runtime/local-time.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import { timeZonesOf } from "../../catalogue/stores/stores.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { WINDOW_DAYS } from "../dashboards/uplift.ts";
import { drawCounts } from "./publish-counts.ts";
import { drawUplift } from "./publish-uplift.ts";

/** What was under way at midnight has committed by then. */
const SETTLING = 5 * MINUTE;
/** The job runs every ten minutes. */
const AT_THE_LATEST = 15 * MINUTE;

interface Kind {
  /** The first day to publish that is not before the given one. */
  onOrAfter(day: string): string;
  readyAt(day: string, timeZones: readonly string[]): Date;
  /** Draws the noise, and gives the function that stores the figures. */
  draw(runtime: Runtime, day: string, epsilon: number): Promise<(tx: Transaction) => Promise<void>>;
}

const dateOf = (time: Date): string => time.toISOString().slice(0, 10);
const daysAfter = (day: string, days: number): string => dateOf(after(new Date(day), days * DAY));

const KINDS = {
  /** A day is published once it is over in every store, as one shopper's steps in all of them share a cap. */
  COUNTS: {
    onOrAfter: (day) => day,
    readyAt: (day, timeZones) => new Date(Math.max(...timeZones.map((zone) => endOfDay(day, zone).getTime()))),
    draw: drawCounts,
  },
  /** Weeks end on Sunday, in UTC. Seven days with one draw of noise are measured far better than each with its own. */
  UPLIFT: {
    onOrAfter: (day) => daysAfter(day, (7 - new Date(day).getUTCDay()) % 7),
    readyAt: (day) => new Date(daysAfter(day, 1 + WINDOW_DAYS)),
    draw: drawUplift,
  },
} satisfies Record<string, Kind>;

export async function publishedThrough(db: Transaction, kind: keyof typeof KINDS): Promise<string | null> {
  return (await db.publication.findFirst({ where: { kind }, orderBy: { day: "desc" } }))?.day ?? null;
}

async function dayOfFirstVisit(db: Transaction): Promise<string | null> {
  const visit = await db.visit.findFirst({ orderBy: { startedAt: "asc" } });
  return visit && dateOf(visit.startedAt);
}

/** Until a first day is published, only the days before the first visit are complete, as they have nothing. */
async function lastEmptyDay(db: Transaction, today: string): Promise<string> {
  const firstDay = (await dayOfFirstVisit(db)) ?? today;
  return daysAfter(firstDay < today ? firstDay : today, -1);
}

export async function publishDue(runtime: Runtime, signal?: AbortSignal): Promise<void> {
  const { db, clock } = runtime;
  const firstDay = await dayOfFirstVisit(db);
  if (!firstDay) return;
  const timeZones = await timeZonesOf(db);
  for (const kind of ["COUNTS", "UPLIFT"] as const) {
    const { onOrAfter, readyAt, draw }: Kind = KINDS[kind];
    const last = await publishedThrough(db, kind);
    let day = onOrAfter(last ? daysAfter(last, 1) : daysAfter(firstDay, -1));
    for (
      ;
      after(readyAt(day, timeZones), SETTLING) <= clock() && !signal?.aborted;
      day = onOrAfter(daysAfter(day, 1))
    ) {
      const { epsilon } = await offerSettings(db);
      const store = await draw(runtime, day, epsilon);
      await db.$transaction(
        async (tx) => {
          // If another replica was quicker, this draw is dropped, and nobody has seen it.
          const { count } = await tx.publication.createMany({ data: { kind, day, epsilon }, skipDuplicates: true });
          if (count === 1) await store(tx);
        },
        { timeout: 10 * MINUTE },
      );
    }
  }
}

export async function describeSchedule({ db, clock }: Runtime): Promise<PartnerStatistics> {
  const now = clock();
  const known = await timeZonesOf(db);
  const timeZones = known.length > 0 ? known : ["UTC"];
  const days = timeZones.map((zone) => localTime(now, zone).date).sort();
  return {
    epsilon: (await offerSettings(db)).epsilon,
    stepsPerDay: STEPS_PER_DAY,
    publishedThrough: (await publishedThrough(db, "COUNTS")) ?? (await lastEmptyDay(db, days[0] ?? "")),
    todayDueAt: after(KINDS.COUNTS.readyAt(days.at(-1) ?? "", timeZones), AT_THE_LATEST),
    upliftDueAt: after(KINDS.UPLIFT.readyAt(KINDS.UPLIFT.onOrAfter(dateOf(now))), AT_THE_LATEST),
  };
}
