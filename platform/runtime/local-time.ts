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

/** Caches the latest result for each time zone, because computing a local time takes longer than the rest of a scan. */
const latestByZone = new Map<string, [minute: number, time: LocalTime]>();

export function localTime(at: Date, timeZone: string): LocalTime {
  const minute = Math.floor(at.getTime() / MINUTE);
  const cached = latestByZone.get(timeZone);
  if (cached?.[0] === minute) return cached[1];
  const local = Temporal.Instant.fromEpochMilliseconds(at.getTime()).toZonedDateTimeISO(timeZone);
  const time = {
    date: local.toPlainDate().toString(),
    weekday: local.dayOfWeek,
    hour: local.hour,
    minute: local.minute,
  };
  if (latestByZone.size === 1000) latestByZone.clear();
  latestByZone.set(timeZone, [minute, time]);
  return time;
}

/** A span of the day. Both ends are times like `17:30`. */
export interface Hours {
  from: string;
  until: string;
}

const runsPastMidnight = (hours: Hours | null): hours is Hours => hours !== null && hours.until < hours.from;

/**
 * The instant at which a local date ends. That is midnight, or the end of `hours` if they run past midnight. It allows
 * for daylight saving changes.
 */
export function endOfDay(date: string, timeZone: string, hours: Hours | null = null): Date {
  const plainTime = runsPastMidnight(hours) ? hours.until : undefined;
  return new Date(
    Temporal.PlainDate.from(date).add({ days: 1 }).toZonedDateTime({ timeZone, plainTime }).epochMilliseconds,
  );
}

/** The day that a time counts as. With hours from 22:00 to 02:00, Saturday at 01:00 still counts as Friday. */
export function dayOf(time: LocalTime, hours: Hours | null): Pick<LocalTime, "date" | "weekday"> {
  if (!runsPastMidnight(hours) || clockTimeOf(time) >= hours.until) return time;
  const before = Temporal.PlainDate.from(time.date).subtract({ days: 1 });
  return { date: before.toString(), weekday: before.dayOfWeek };
}

export function isTimeZone(name: string): boolean {
  try {
    // Newer engines also accept a plain offset such as +01:00. It is rejected, as it has no daylight saving rules.
    return /^[A-Z]/.test(new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

export const timeZone = z.string().trim().refine(isTimeZone, "must be an IANA time zone, such as Europe/London");

export const clockTime = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, "must be a time like 17:30");

export function clockTimeOf({ hour, minute }: LocalTime): string {
  return [hour, minute].map((part) => String(part).padStart(2, "0")).join(":");
}

/** Whether the time is within the hours. If `until` is not later than `from`, the hours run past midnight. */
export function isBetween(time: LocalTime, { from, until }: Hours): boolean {
  const clock = clockTimeOf(time);
  return from < until ? clock >= from && clock < until : clock >= from || clock < until;
}
