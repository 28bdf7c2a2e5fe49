import { Temporal } from "temporal-polyfill";
import { z } from "zod";
import { MINUTE } from "./clock.ts";

export const localDate = z.iso.date("must be a date like 2026-12-14");

/** The wall clock in a time zone. */
export interface LocalTime {
  date: string;
  /** From 1 for Monday to 7 for Sunday. */
  weekday: number;
  hour: number;
  minute: number;
}

/** The latest answer for each zone. Working one out takes longer than the rest of a scan. */
const latest = new Map<string, [minute: number, time: LocalTime]>();

export function localTime(at: Date, timeZone: string): LocalTime {
  const minute = Math.floor(at.getTime() / MINUTE);
  const known = latest.get(timeZone);
  if (known?.[0] === minute) return known[1];
  const local = Temporal.Instant.fromEpochMilliseconds(at.getTime()).toZonedDateTimeISO(timeZone);
  const time = {
    date: local.toPlainDate().toString(),
    weekday: local.dayOfWeek,
    hour: local.hour,
    minute: local.minute,
  };
  if (latest.size === 1000) latest.clear();
  latest.set(timeZone, [minute, time]);
  return time;
}

export interface Hours {
  from: string;
  until: string;
}

const runsPastMidnight = (hours: Hours | null): hours is Hours => hours !== null && hours.until < hours.from;

/** The instant at which a date is over, with its hours past midnight, however long a change of the clocks has made it. */
export function endOfDay(date: string, timeZone: string, hours: Hours | null = null): Date {
  const plainTime = runsPastMidnight(hours) ? hours.until : undefined;
  return new Date(
    Temporal.PlainDate.from(date).add({ days: 1 }).toZonedDateTime({ timeZone, plainTime }).epochMilliseconds,
  );
}

/** The day that a time belongs to. With hours from 22:00 to 02:00, Saturday at 01:00 is still Friday. */
export function dayOf(time: LocalTime, hours: Hours | null): Pick<LocalTime, "date" | "weekday"> {
  if (!runsPastMidnight(hours) || clockOf(time) >= hours.until) return time;
  const before = Temporal.PlainDate.from(time.date).subtract({ days: 1 });
  return { date: before.toString(), weekday: before.dayOfWeek };
}

export function isTimeZone(name: string): boolean {
  try {
    // Newer engines also take a bare offset, which knows nothing of daylight saving.
    return /^[A-Z]/.test(new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

export const timeZone = z.string().trim().refine(isTimeZone, "must be an IANA time zone, such as Europe/London");

export const clockTime = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, "must be a time like 17:30");

export function clockOf({ hour, minute }: LocalTime): string {
  return [hour, minute].map((part) => String(part).padStart(2, "0")).join(":");
}

/** Hours that do not end after they begin run through midnight. */
export function isBetween(time: LocalTime, { from, until }: Hours): boolean {
  const clock = clockOf(time);
  return from < until ? clock >= from && clock < until : clock >= from || clock < until;
}
