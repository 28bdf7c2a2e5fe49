import { LRUCache } from "lru-cache";
import type pg from "pg";
import type { Logger } from "pino";
import type { KeyRing } from "../crypto/keys.ts";
import { Refusal } from "../errors/refusal.ts";
import type { Clock } from "../runtime/clock.ts";
import { repeat, type Stoppable } from "../runtime/tasks.ts";
import type { Telemetry } from "../runtime/telemetry.ts";
import type { Bus } from "./bus.ts";
import { EventCursors } from "./cursors.ts";
import { type Stream, streamOf } from "./stream.ts";
import { Subscriber } from "./subscriber.ts";
import { EventTable, type LoggedEvent, PAGE_SIZE } from "./table.ts";

/** How soon an event is noticed that another replica wrote while there was no bus, or that a crash left without a position. */
const POLL_MS = 250;

interface EventLogDependencies {
  keys: KeyRing;
  clock: Clock;
  bus: Bus;
  log: Logger;
  telemetry: Telemetry;
}

/** Where a subscription starts: with the topic's first event, with its next, or after a cursor. */
export type Start = "first" | "next" | { after: string };

/**
 * A subgraph's events, in one order. PostgreSQL is the record; handing events to this process's subscribers as they are
 * numbered is only the fast lane. Delivery is at least once, in order, and resumes from a cursor.
 */
export class EventLog implements Stoppable {
  readonly #table: EventTable;
  readonly #bus: Bus;
  readonly #clock: Clock;
  readonly #retentionMs: number;
  readonly #cursors: EventCursors;
  readonly #subscribers = new Map<string, Set<Subscriber>>();
  /** Saves a read when the gateway comes back for an event that it has just been told of. */
  readonly #recent = new LRUCache<number, LoggedEvent>({ max: 2000 });
  readonly #poller: Stoppable;
  /** Every event up to here has been handed to the subscribers of its topic. */
  #tail: number;
  #running: Promise<void> = Promise.resolve();
  #waiting: Promise<void> | undefined;

  static async start(
    name: string,
    pool: pg.Pool,
    retentionMs: number,
    dependencies: EventLogDependencies,
  ): Promise<EventLog> {
    const { clock, telemetry } = dependencies;
    const table = new EventTable(pool);
    const events = new EventLog(table, (await table.range()).last, retentionMs, dependencies);
    telemetry.gauge(`${name}_event_lag_seconds`, "How long the oldest event has waited to be handed on", () =>
      table.lag(clock()),
    );
    telemetry.gauge(`${name}_listeners`, "Subscribers to this replica's events", () =>
      [...events.#subscribers.values()].reduce((total, { size }) => total + size, 0),
    );
    return events;
  }

  private constructor(
    table: EventTable,
    tail: number,
    retentionMs: number,
    { keys, clock, bus, log }: EventLogDependencies,
  ) {
    this.#table = table;
    this.#tail = tail;
    this.#bus = bus;
    this.#clock = clock;
    this.#retentionMs = retentionMs;
    this.#cursors = new EventCursors(keys);
    this.#poller = repeat("Reading new events", POLL_MS, log, () => this.flush());
    bus.listen((position) => void (position > this.#tail && this.announce()));
  }

  /** Resolves once all events committed before the call are with their subscribers. Concurrent calls share one pass. */
  flush(): Promise<void> {
    this.#waiting ??= this.#running.then(() => {
      this.#waiting = undefined;
      return this.#advance();
    });
    this.#running = this.#waiting.catch(() => undefined);
    return this.#waiting;
  }

  /** Call after a commit that wrote events. It cannot fail the change: the poller reports trouble and tries again. */
  async announce(): Promise<void> {
    await this.flush().catch(() => undefined);
  }

  cursorOf(event: LoggedEvent): string {
    return this.#cursors.ofEvent(event);
  }

  /** The cursor after which only events from now on follow. */
  async headCursor(topic: string): Promise<string> {
    await this.flush();
    return this.#cursors.ofMark(topic, this.#tail, this.#clock().getTime());
  }

  async eventAt(topic: string, cursor: string): Promise<LoggedEvent | null> {
    const { position, at, isMark } = this.#cursors.open(topic, cursor);
    // A mark has the position of the latest event of any topic. To answer with it would tell that nothing has happened since.
    if (isMark || this.#isTooOld(at)) return null;
    const event = this.#recent.get(position) ?? (await this.#table.at(position));
    return event?.topic === topic ? event : null;
  }

  async subscribe(topic: string, start: Start): Promise<Stream<LoggedEvent>> {
    const position = await this.#startingPosition(topic, start);
    const subscriber = new Subscriber(position, position < this.#tail, (from) => this.#table.topicAfter(topic, from));
    const ofTopic = this.#subscribers.get(topic) ?? new Set();
    this.#subscribers.set(topic, ofTopic.add(subscriber));

    return streamOf(
      () => subscriber.next(),
      () => {
        subscriber.close();
        if (ofTopic.delete(subscriber) && ofTopic.size === 0) this.#subscribers.delete(topic);
      },
    );
  }

  /** A page of the topic after a cursor, and the cursor up to which that page is all there is. */
  async pageAfter(topic: string, after: string): Promise<{ events: LoggedEvent[]; end: string; full: boolean }> {
    const position = await this.#startingPosition(topic, { after });
    const tail = Math.max(this.#tail, position);
    const now = this.#clock().getTime();
    const events = await this.#table.topicAfter(topic, position);
    const full = events.length === PAGE_SIZE;
    const last = events.at(-1)?.position ?? 0;
    return { events, full, end: this.#cursors.ofMark(topic, full ? last : Math.max(last, tail), now) };
  }

  /** Whether the first cursor lies before the second. At one position, the first must be older by more than `marginMs`. */
  precedes(topic: string, first: string, second: string, marginMs = 0): boolean {
    const one = this.#cursors.open(topic, first);
    const other = this.#cursors.open(topic, second);
    if (one.position !== other.position) return one.position < other.position;
    return (one.at ?? 0) + marginMs < (other.at ?? 0);
  }

  /** Runs a change to stored events, and forgets its copies of them. The events must stay, so that positions have no gaps. */
  async rewrite(change: () => Promise<void>): Promise<void> {
    await change();
    this.#recent.clear();
  }

  /** Deletes the events that have passed the retention period. */
  prune(): Promise<void> {
    return this.#table.pruneBefore(new Date(this.#keptSince()));
  }

  async stop(): Promise<void> {
    await this.#poller.stop();
    await this.#running;
  }

  async #startingPosition(topic: string, start: Start): Promise<number> {
    if (start === "first") return 0;
    if (start === "next") {
      await this.flush();
      return this.#tail;
    }
    const { position, at } = this.#cursors.open(topic, start.after);
    // Events can also be gone after a cursor that has no time, or when the retention period was shorter before.
    if (this.#isTooOld(at) || position + 1 < (await this.#table.range()).first) {
      throw new Refusal("CURSOR_EXPIRED", "This cursor is older than the events that are kept. Start again from now.");
    }
    return position;
  }

  /** A cursor expires by its age. If it lasted until later events were deleted, it would tell of other topics' events. */
  #isTooOld(at: number | undefined): boolean {
    return at !== undefined && at < this.#keptSince();
  }

  #keptSince(): number {
    return this.#clock().getTime() - this.#retentionMs;
  }

  async #advance(): Promise<void> {
    for (let more = true; more; ) {
      const { before, events } = await this.#table.sequence();
      // Another replica has numbered the events between this one's tail and its own batch.
      while (this.#tail < before) {
        const missed = await this.#table.allAfter(this.#tail);
        if (missed.length === 0) break;
        this.#dispatch(missed);
      }
      if (events.length > 0) this.#bus.tell(before + events.length);
      this.#dispatch(events);
      more = events.length === PAGE_SIZE;
    }
  }

  #dispatch(events: readonly LoggedEvent[]): void {
    for (const event of events) {
      if (event.position <= this.#tail) continue;
      this.#tail = event.position;
      this.#recent.set(event.position, event);
      for (const subscriber of this.#subscribers.get(event.topic) ?? []) subscriber.push(event);
    }
  }
}
