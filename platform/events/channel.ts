// Reads one topic of the event log for one reader: as a live stream, as a single event, or in batches.
import type { z } from "zod";
import type { EventLog, Start } from "./log.ts";
import { END, SKIP, type Stream, transform } from "./stream.ts";
import type { LoggedEvent } from "./table.ts";

/** An event as a subscriber receives it. */
export type Delivery<Payload> = Payload & { cursor: string };

/** One reader's view of one topic. */
export interface Feed<Payload extends object> {
  topic: string;
  payload: z.ZodType<Payload>;
  /** Where a subscription without a cursor starts. */
  start: Exclude<Start, object>;
  /** Whether this reader may see the event. It is checked each time that an event is delivered. */
  isVisible?(payload: Payload): boolean;
  /** Whether this event ends the topic. The event itself is not delivered. */
  isLast?(payload: Payload): boolean;
}

export async function subscribeToFeed<Payload extends object>(
  log: EventLog,
  feed: Feed<Payload>,
  after: string | null | undefined,
): Promise<Stream<Delivery<Payload>>> {
  const events = await log.subscribe(feed.topic, after ? { after } : feed.start);
  return transform(events, (event) => {
    const payload = feed.payload.parse(event.payload);
    if (feed.isLast?.(payload)) return END;
    return feed.isVisible?.(payload) === false ? SKIP : { ...payload, cursor: log.cursorOf(event) };
  });
}

/** The event at a cursor, or null if a subscription to this feed would not deliver it. */
export async function redeliver<Payload extends object>(
  log: EventLog,
  feed: Feed<Payload>,
  cursor: string,
): Promise<Delivery<Payload> | null> {
  const event = await log.eventAt(feed.topic, cursor);
  return event && deliveryOf(log, feed, event);
}

export interface Batch<Payload> {
  items: Delivery<Payload>[];
  /** Every event up to this cursor is either in `items` or hidden from this reader. */
  cursor: string;
  hasMore: boolean;
}

/**
 * Limits one `readAfter` to 5,000 events, because a reader can call it repeatedly in a process that serves shoppers.
 */
const MAX_PAGES = 10;

/**
 * Reads up to `size` of the feed's events after a cursor, without waiting for new ones. It reads past the events that
 * are hidden from this reader, so that `hasMore` does not reveal them.
 */
export async function readAfter<Payload extends object>(
  log: EventLog,
  feed: Feed<Payload>,
  after: string,
  size: number,
): Promise<Batch<Payload>> {
  const visible: Delivery<Payload>[] = [];
  let cursor = after;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const { events, end, full } = await log.pageAfter(feed.topic, cursor);
    visible.push(...events.flatMap((event) => deliveryOf(log, feed, event) ?? []));
    if (visible.length > size) {
      const items = visible.slice(0, size);
      return { items, cursor: items.at(-1)?.cursor ?? after, hasMore: true };
    }
    cursor = end;
    if (!full) return { items: visible, cursor, hasMore: false };
  }
  return { items: visible, cursor, hasMore: true };
}

/**
 * Returns a cursor for the same place in the feed that expires later. If an event is waiting, it may return `after`
 * itself.
 */
export async function renewCursor<Payload extends object>(
  log: EventLog,
  feed: Feed<Payload>,
  after: string,
): Promise<string> {
  return (await readAfter(log, feed, after, 0)).cursor;
}

function deliveryOf<Payload extends object>(
  log: EventLog,
  feed: Feed<Payload>,
  event: LoggedEvent,
): Delivery<Payload> | null {
  const payload = feed.payload.parse(event.payload);
  return feed.isLast?.(payload) || feed.isVisible?.(payload) === false
    ? null
    : { ...payload, cursor: log.cursorOf(event) };
}
