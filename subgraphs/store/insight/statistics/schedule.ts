// Decides when partners' statistics are published. Every figure about shoppers that a partner reads is made in this
// folder. Noise is added once, when a day or a week is published, and every answer is a sum of what was stored then. So
// a partner learns nothing new by asking again, or with other filters.

import { STEPS_PER_DAY } from "../../../../domain/statistics/budget.ts";
import type { PartnerStatistics } from "../../../../generated/schema/store.ts";
import { after, DAY, MINUTE } from "../../../../platform/runtime/clock.ts";
import { endOfDay, localTime } from "../../../../platform/runtime/local-time.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import { storeTimeZones } from "../../catalogue/stores/stores.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { WINDOW_DAYS } from "../dashboards/uplift.ts";
import { prepareCounts } from "./publish-counts.ts";
import { prepareUplift } from "./publish-uplift.ts";

/** The wait after a period ends, so that transactions that were running at midnight have committed. */
const COMMIT_MARGIN = 5 * MINUTE;
/** The longest wait until figures are published: `COMMIT_MARGIN`, plus the ten minutes between runs of the job. */
const MAX_DELAY = 15 * MINUTE;

interface PublicationKind {
  /** The first day, on or after `day`, on which a period of this kind ends. */
  onOrAfter(day: string): string;
  readyAt(day: string, timeZones: readonly string[]): Date;
  /** Computes the figures with their noise, and returns a function that stores them. */
  prepare(runtime: Runtime, day: string, epsilon: number): Promise<(tx: Transaction) => Promise<void>>;
}

const dateOf = (time: Date): string => time.toISOString().slice(0, 10);
const daysAfter = (day: string, days: number): string => dateOf(after(new Date(day), days * DAY));

const KINDS = {
  /** A day is published once it is over in every store, because a shopper's daily cap covers all stores. */
  COUNTS: {
    onOrAfter: (day) => day,
    readyAt: (day, timeZones) => new Date(Math.max(...timeZones.map((zone) => endOfDay(day, zone).getTime()))),
    prepare: prepareCounts,
  },
  /** Weeks end on Sunday, in UTC. Adding noise once a week is far more accurate than adding it every day. */
  UPLIFT: {
    onOrAfter: (day) => daysAfter(day, (7 - new Date(day).getUTCDay()) % 7),
    readyAt: (day) => new Date(daysAfter(day, 1 + WINDOW_DAYS)),
    prepare: prepareUplift,
  },
} satisfies Record<string, PublicationKind>;

export async function publishedThrough(db: Transaction, kind: keyof typeof KINDS): Promise<string | null> {
  return (await db.publication.findFirst({ where: { kind }, orderBy: { day: "desc" } }))?.day ?? null;
}

async function dayOfFirstVisit(db: Transaction): Promise<string | null> {
  const visit = await db.visit.findFirst({ orderBy: { startedAt: "asc" } });
  return visit && dateOf(visit.startedAt);
}

/**
 * The last day that is complete while nothing has been published: the day before the first visit, which has no data.
 */
async function lastEmptyDay(db: Transaction, today: string): Promise<string> {
  const firstDay = (await dayOfFirstVisit(db)) ?? today;
  return daysAfter(firstDay < today ? firstDay : today, -1);
}

/** Publishes every day and week that is ready and not yet published, oldest first. */
export async function publishDue(runtime: Runtime, signal?: AbortSignal): Promise<void> {
  const { db, clock } = runtime;
  const firstDay = await dayOfFirstVisit(db);
  if (!firstDay) return;
  const timeZones = await storeTimeZones(db);
  for (const kind of Object.keys(KINDS) as (keyof typeof KINDS)[]) {
    const { onOrAfter, readyAt, prepare }: PublicationKind = KINDS[kind];
    const last = await publishedThrough(db, kind);
    let day = onOrAfter(last ? daysAfter(last, 1) : daysAfter(firstDay, -1));
    while (after(readyAt(day, timeZones), COMMIT_MARGIN) <= clock() && !signal?.aborted) {
      const { epsilon } = await offerSettings(db);
      const storeFigures = await prepare(runtime, day, epsilon);
      await db.$transaction(
        async (tx) => {
          // If another replica has published first, these figures are discarded. Nobody has seen them.
          const { count } = await tx.publication.createMany({ data: { kind, day, epsilon }, skipDuplicates: true });
          if (count === 1) await storeFigures(tx);
        },
        { timeout: 10 * MINUTE },
      );
      day = onOrAfter(daysAfter(day, 1));
    }
  }
}

export async function describeSchedule({ db, clock }: Runtime): Promise<PartnerStatistics> {
  const now = clock();
  const zonesOfStores = await storeTimeZones(db);
  const timeZones = zonesOfStores.length > 0 ? zonesOfStores : ["UTC"];
  const days = timeZones.map((zone) => localTime(now, zone).date).sort();
  return {
    epsilon: (await offerSettings(db)).epsilon,
    stepsPerDay: STEPS_PER_DAY,
    publishedThrough: (await publishedThrough(db, "COUNTS")) ?? (await lastEmptyDay(db, days[0] ?? "")),
    todayDueAt: after(KINDS.COUNTS.readyAt(days.at(-1) ?? "", timeZones), MAX_DELAY),
    upliftDueAt: after(KINDS.UPLIFT.readyAt(KINDS.UPLIFT.onOrAfter(dateOf(now))), MAX_DELAY),
  };
}
