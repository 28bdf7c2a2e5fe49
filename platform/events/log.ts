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

/**
 * The polling interval. Polling finds the events that another replica wrote while there was no bus, and the events that
 * a crash left without a position.
 */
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
 * All events of a subgraph, in one order. PostgreSQL is the source of truth. Pushing events straight to this process's
 * subscribers as they are numbered only makes delivery faster. Delivery is at least once and in order, and can resume
 * from a cursor.
 */
export class EventLog implements Stoppable {
  readonly #table: EventTable;
  readonly #bus: Bus;
  readonly #clock: Clock;
  readonly #retentionMs: number;
  readonly #cursors: EventCursors;
  readonly #subscribers = new Map<string, Set<Subscriber>>();
  /** Saves a database read when the gateway asks for an event whose cursor it has just received. */
  readonly #recent = new LRUCache<number, LoggedEvent>({ max: 2000 });
  readonly #poller: Stoppable;
  /** Every event up to this position has been pushed to the subscribers of its topic. */
  #tail: number;
  #lastFlush: Promise<void> = Promise.resolve();
  #queuedFlush: Promise<void> | undefined;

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
    bus.listen((position) => {
      if (position > this.#tail) void this.announce();
    });
  }

  /**
   * Resolves once every event that committed before the call has been pushed to its subscribers. Calls that arrive
   * while a flush is running share the next flush.
   */
  flush(): Promise<void> {
    this.#queuedFlush ??= this.#lastFlush.then(() => {
      this.#queuedFlush = undefined;
      return this.#numberAndDispatch();
    });
    this.#lastFlush = this.#queuedFlush.catch(() => undefined);
    return this.#queuedFlush;
  }

  /**
   * Call this after a commit that wrote events. It never throws: after a failure, the poller logs it and tries again.
   */
  async announce(): Promise<void> {
    await this.flush().catch(() => undefined);
  }

  cursorOf(event: LoggedEvent): string {
    return this.#cursors.ofEvent(event);
  }

  /** A cursor for the present moment. Only later events come after it. */
  async headCursor(topic: string): Promise<string> {
    await this.flush();
    return this.#cursors.ofMark(topic, this.#tail, this.#clock().getTime());
  }

  async eventAt(topic: string, cursor: string): Promise<LoggedEvent | null> {
    const { position, at, isMark } = this.#cursors.open(topic, cursor);
    // A mark has the position of the latest event of any topic. Returning that event would reveal that nothing had
    // happened in other topics since.
    if (isMark || this.#isTooOld(at)) return null;
    const event = this.#recent.get(position) ?? (await this.#table.at(position));
    return event?.topic === topic ? event : null;
  }

  async subscribe(topic: string, start: Start): Promise<Stream<LoggedEvent>> {
    const position = await this.#startingPosition(topic, start);
    const subscriber = new Subscriber(position, position < this.#tail, (from) => this.#table.topicAfter(topic, from));
    const topicSubscribers = this.#subscribers.get(topic) ?? new Set();
    this.#subscribers.set(topic, topicSubscribers.add(subscriber));

    return streamOf(
      () => subscriber.next(),
      () => {
        subscriber.close();
        if (topicSubscribers.delete(subscriber) && topicSubscribers.size === 0) this.#subscribers.delete(topic);
      },
    );
  }

  /**
   * A page of the topic's events after a cursor. The topic has no other events between `after` and the cursor `end`.
   */
  async pageAfter(topic: string, after: string): Promise<{ events: LoggedEvent[]; end: string; full: boolean }> {
    const position = await this.#startingPosition(topic, { after });
    const tail = Math.max(this.#tail, position);
    const now = this.#clock().getTime();
    const events = await this.#table.topicAfter(topic, position);
    const full = events.length === PAGE_SIZE;
    const last = events.at(-1)?.position ?? 0;
    return { events, full, end: this.#cursors.ofMark(topic, full ? last : Math.max(last, tail), now) };
  }

  /**
   * Whether `first` comes before `second`. If their positions are equal, `first` must be older by more than `marginMs`.
   */
  precedes(topic: string, first: string, second: string, marginMs = 0): boolean {
    const one = this.#cursors.open(topic, first);
    const other = this.#cursors.open(topic, second);
    if (one.position !== other.position) return one.position < other.position;
    return (one.at ?? 0) + marginMs < (other.at ?? 0);
  }

  /**
   * Runs a change to stored events, and clears this process's cache of them. The change must not delete events, because
   * positions may have no gaps.
   */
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
    await this.#lastFlush;
  }

  async #startingPosition(topic: string, start: Start): Promise<number> {
    if (start === "first") return 0;
    if (start === "next") {
      await this.flush();
      return this.#tail;
    }
    const { position, at } = this.#cursors.open(topic, start.after);
    // The second check covers a cursor that has no time, and events deleted under an earlier, shorter retention period.
    if (this.#isTooOld(at) || position + 1 < (await this.#table.range()).first) {
      throw new Refusal("CURSOR_EXPIRED", "This cursor is older than the events that are kept. Start again from now.");
    }
    return position;
  }

  /**
   * A cursor expires by age. If it stayed valid until later events were deleted, it would reveal other topics' events.
   */
  #isTooOld(at: number | undefined): boolean {
    return at !== undefined && at < this.#keptSince();
  }

  #keptSince(): number {
    return this.#clock().getTime() - this.#retentionMs;
  }

  async #numberAndDispatch(): Promise<void> {
    for (let more = true; more; ) {
      const { before, events } = await this.#table.sequence();
      // First dispatches the events that other replicas have numbered between this replica's tail and the new batch.
      while (this.#tail < before) {
        const missed = await this.#table.allAfter(this.#tail);
        if (missed.length === 0) break;
        this.#dispatch(missed);
      }
      if (events.length > 0) this.#bus.publish(before + events.length);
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
