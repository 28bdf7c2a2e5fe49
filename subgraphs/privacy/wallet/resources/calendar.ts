import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { Script } from "node:vm";
import ICAL from "ical.js";
import { RRuleTemporal } from "rrule-temporal";
import { Temporal } from "temporal-polyfill";
import { messageOf } from "../../../../platform/errors/operator-error.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { isTimeZone } from "../../../../platform/runtime/local-time.ts";
import { CallFailed } from "../../../../platform/transport/outbound.ts";

const EXPANSION = { maxIterations: 2000, maxCandidateEvaluations: 5000, includeDtstart: true };
const MAX_MS_PER_EVENT = 400;
const DEADLINE = 2 * SECOND;

/** Outlook uses Windows names for time zones. The keys leave out the ending " Standard Time". */
const WINDOWS_ZONES: Record<string, string> = {
  Pacific: "America/Los_Angeles",
  Mountain: "America/Denver",
  Central: "America/Chicago",
  Eastern: "America/New_York",
  GMT: "Europe/London",
  "W. Europe": "Europe/Berlin",
  Romance: "Europe/Paris",
  "Central Europe": "Europe/Budapest",
  "Central European": "Europe/Warsaw",
  FLE: "Europe/Helsinki",
  India: "Asia/Kolkata",
  China: "Asia/Shanghai",
  Singapore: "Asia/Singapore",
  Tokyo: "Asia/Tokyo",
  "AUS Eastern": "Australia/Sydney",
};

/** `Property` and `Component` are the jCal format (RFC 7265), which `ICAL.parse` returns. */
type Property = [name: string, parameters: { tzid?: string }, type: string, ...values: unknown[]];
type Component = [name: string, properties: Property[], components: Component[]];

export interface CalendarEvent {
  /** Has "meeting" if the event has a time and is not marked as free. The event's categories follow. */
  activities: string[];
  location: string | undefined;
}

/**
 * The events of an iCalendar file that are in progress at `at`. ical.js only parses the file. It is not used to expand
 * repeating events, because it loops forever on a rule whose date never occurs.
 */
export async function eventsAt(calendar: string, at: Date, ownerZone: string): Promise<CalendarEvent[]> {
  const deadline = performance.now() + DEADLINE;
  try {
    const parsed = ICAL.parse(calendar.replace(/^\uFEFF/, "").trim()) as Component | Component[];
    const calendars = (typeof parsed[0] === "string" ? [parsed] : parsed) as Component[];
    if (!calendars.some(([name]) => name === "vcalendar")) throw new Error("it is no iCalendar");
    const events = calendars.flatMap(([, , parts]) =>
      parts.filter(([name]) => name === "vevent").map(([, properties]) => new Event(properties, ownerZone)),
    );
    const moved = events.filter((event) => event.has("recurrence-id"));
    const current: CalendarEvent[] = [];
    for (const [index, event] of events.entries()) {
      if (event.isInProgress(at, moved)) current.push(event.describe());
      if (performance.now() > deadline) throw new Error(`it takes over ${DEADLINE / SECOND} seconds`);
      if (event.has("rrule") || index % 100 === 99) await yieldToEventLoop();
    }
    return current;
  } catch (error) {
    throw new CallFailed(`The calendar cannot be read: ${messageOf(error).slice(0, 200)}`);
  }
}

const RUN = new Script("work()");

/** Stops synchronous work after a timeout. Some repetition rules take seconds even within the iteration limits. */
const withTimeout = <Result>(work: () => Result): Result =>
  RUN.runInNewContext({ work }, { timeout: MAX_MS_PER_EVENT }) as Result;

class Event {
  readonly #properties: Property[];
  readonly #ownerZone: string;

  constructor(properties: Property[], ownerZone: string) {
    this.#properties = properties;
    this.#ownerZone = ownerZone;
  }

  has(name: string): boolean {
    return this.#all(name).length > 0;
  }

  describe(): CalendarEvent {
    const isBusy = this.#all("dtstart")[0]?.[2] !== "date" && this.#text("transp") !== "TRANSPARENT";
    const categories = this.#all("categories").flatMap(([, , , ...values]) =>
      values.map((value) => String(value).toLowerCase()),
    );
    return { activities: [...(isBusy ? ["meeting"] : []), ...categories], location: this.#text("location") };
  }

  /** `moved` are the events that replace one occurrence of a repeating event. */
  isInProgress(at: Date, moved: readonly Event[]): boolean {
    const [start] = this.#times("dtstart");
    if (!start || this.#text("status") === "CANCELLED") return false;
    const [end] = this.#times("dtend");
    const isAllDay = this.#all("dtstart")[0]?.[2] === "date";
    const length = end
      ? start.until(end.withTimeZone(start.timeZoneId), { largestUnit: isAllDay ? "days" : "hours" })
      : Temporal.Duration.from(this.#text("duration") ?? (isAllDay ? "P1D" : "PT0S"));
    const earliest = Temporal.Instant.fromEpochMilliseconds(at.getTime())
      .toZonedDateTimeISO(start.timeZoneId)
      .subtract(length).epochMilliseconds;
    const replaced = this.has("recurrence-id")
      ? []
      : moved
          .filter((other) => other.#text("uid") === this.#text("uid"))
          .flatMap((other) => other.#times("recurrence-id"));
    const skipped = [...this.#times("exdate"), ...replaced].map(({ epochMilliseconds }) => epochMilliseconds);
    return [start, ...this.#times("rdate"), ...this.#recurrences(start, new Date(earliest), at)].some(
      ({ epochMilliseconds: begins }) => begins > earliest && begins <= at.getTime() && !skipped.includes(begins),
    );
  }

  #recurrences(dtstart: Temporal.ZonedDateTime, from: Date, to: Date): { epochMilliseconds: number }[] {
    return this.#all("rrule").flatMap(([, , , value]) => {
      const { until, ...parts } = value as Record<string, unknown>;
      // An end date without a time includes the whole of that day.
      const last = until
        ? this.#time(String(until).replace(/^.{10}$/, "$&T23:59:59"), dtstart.timeZoneId).epochMilliseconds
        : to.getTime();
      if (last < from.getTime() || dtstart.epochMilliseconds > to.getTime()) return [];
      const rruleString = `RRULE:${ICAL.Recur.fromData(parts).toString()}`;
      return withTimeout(() =>
        new RRuleTemporal({ rruleString, dtstart, ...EXPANSION }).between(
          from,
          new Date(Math.min(last, to.getTime())),
          true,
        ),
      );
    });
  }

  #all(name: string): Property[] {
    return this.#properties.filter(([each]) => each === name);
  }

  #text(name: string): string | undefined {
    return this.#all(name)[0]?.[3]?.toString();
  }

  #times(name: string): Temporal.ZonedDateTime[] {
    return this.#all(name).flatMap(([, { tzid }, , ...values]) =>
      values.map((value) => this.#time(String([value].flat()[0]), tzid)),
    );
  }

  #time(text: string, tzid = this.#ownerZone): Temporal.ZonedDateTime {
    const zone = text.endsWith("Z") ? "UTC" : (WINDOWS_ZONES[tzid.replace(" Standard Time", "")] ?? tzid);
    if (zone !== this.#ownerZone && zone !== "UTC" && !isTimeZone(zone))
      throw new Error(`the time zone "${tzid}" is not known`);
    return Temporal.PlainDateTime.from(text.replace(/Z$/, "")).toZonedDateTime(zone);
  }
}
