import { Temporal } from "temporal-polyfill";
import { type DateOrder, readDate } from "../../platform/input/dates.ts";
import { DAY, MINUTE, SECOND } from "../../platform/runtime/clock.ts";
import type { Cell } from "./formats/format.ts";
import { RowProblem } from "./row-problem.ts";

export interface TimeFormat {
  order: DateOrder | undefined;
  /** The time zone for times that have no UTC offset. */
  timeZone: string;
  /** The day from which a spreadsheet counts its dates. */
  epoch?: string;
}

export interface DateAndTime {
  /** The calendar date in the file, as YYYY-MM-DD. It may differ from the UTC date of `at`. */
  day: string;
  at: Date;
}

const TIME_OF_DAY =
  /(?:^|[T\s,]+|\sat\s)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(Z|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?|UTC|GMT)?$/i;
/** A date without a time is read as noon, which falls on the same date in nearly every time zone. */
const NOON = DAY / 2;

export const withoutTimeOfDay = (cell: Cell): string => String(cell).slice(0, 80).replace(TIME_OF_DAY, "");

/** Reads a date with an optional time. `timeCell` is the cell of a separate time-of-day column, or an empty string. */
export function readDateTime(
  cell: Cell,
  timeCell: Cell,
  { order, timeZone, epoch = "1899-12-30" }: TimeFormat,
): DateAndTime {
  const text = String(cell)
    .normalize("NFKC")
    .replace(/^'/, "")
    .replace(/^(\d+)\.0$/, "$1")
    .slice(0, 80);
  const malformed = (): RowProblem =>
    new RowProblem(
      "DATE_MALFORMED",
      text ? `"${`${text} ${timeCell}`.trim()}" is no date or time.` : "The row has no date.",
    );
  // A Unix timestamp, in seconds or milliseconds.
  if (/^(\d{10}|\d{13})$/.test(text)) return atUtc(Number(text) * (text.length === 10 ? SECOND : 1));

  // A spreadsheet stores a date as a number of days since its epoch. The fraction is the time of day.
  const serial = /^\d{5}([.,]\d+)?$/.test(text) ? Number(text.replace(",", ".")) : undefined;
  const days = serial
    ? [atUtc(Date.parse(epoch) + Math.floor(serial) * DAY).day]
    : readDate(withoutTimeOfDay(text), order);
  const [day] = days;
  if (!day) throw malformed();
  if (days.length > 1)
    throw new RowProblem(
      "DATE_AMBIGUOUS",
      `"${text}" can be read in two ways. Settle it with --date-order dmy or --date-order mdy.`,
    );

  const fraction = typeof timeCell === "number" ? timeCell % 1 : (serial ?? 0) % 1;
  const written = TIME_OF_DAY.exec(typeof timeCell === "string" && timeCell ? timeCell.normalize("NFKC") : text);
  if (!written && typeof timeCell === "string" && timeCell) throw malformed();
  const [, hours = "", minutes = "", seconds = "0", decimals = "", amOrPm, offset] = written ?? [];
  if (Number(hours) > (amOrPm ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) throw malformed();
  const hour = amOrPm ? (Number(hours) % 12) + (/p/i.test(amOrPm) ? 12 : 0) : Number(hours);
  const sinceMidnight =
    written && !fraction
      ? ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * SECOND + Number(decimals.padEnd(3, "0").slice(0, 3))
      : Math.round((fraction * DAY) / SECOND) * SECOND || NOON;

  // The local date and time, written as if they were UTC.
  const wallTime = Date.parse(day) + sinceMidnight;
  if (offset || timeZone === "UTC") return { day, at: new Date(wallTime - offsetInMinutes(offset) * MINUTE) };
  const local = Temporal.PlainDateTime.from(new Date(wallTime).toISOString().slice(0, -1));
  return { day, at: new Date(local.toZonedDateTime(timeZone).epochMilliseconds) };
}

/** Reads an offset such as `+05:30`. Text without digits, such as `Z`, gives zero. */
function offsetInMinutes(offset = ""): number {
  const [, sign = "+", hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(offset) ?? [];
  return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes));
}

function atUtc(milliseconds: number): DateAndTime {
  const at = new Date(milliseconds);
  return { day: at.toISOString().slice(0, 10), at };
}
