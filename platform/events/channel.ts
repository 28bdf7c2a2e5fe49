import type { z } from "zod";
import type { EventLog, Start } from "./log.ts";
import { END, SKIP, type Stream, transform } from "./stream.ts";
import type { LoggedEvent } from "./table.ts";

/** An event as a subscriber gets it. */
export type Delivery<Payload> = Payload & { cursor: string };

/** One reader's view of one topic. */
export interface Feed<Payload extends object> {
  topic: string;
  payload: z.ZodType<Payload>;
  /** Where a subscription without a cursor starts. */
  start: Exclude<Start, object>;
  /** The reader's limits, applied to each event as it is delivered. */
  admits?(payload: Payload): boolean;
  /** The event after which the topic has no more. It is not delivered. */
  isLast?(payload: Payload): boolean;
}

export async function follow<Payload extends object>(
  log: EventLog,
  feed: Feed<Payload>,
  after: string | null | undefined,
): Promise<Stream<Delivery<Payload>>> {
  const events = await log.subscribe(feed.topic, after ? { after } : feed.start);
  return transform(events, (event) => {
    const payload = feed.payload.parse(event.payload);
    if (feed.isLast?.(payload)) return END;
    return feed.admits?.(payload) === false ? SKIP : { ...payload, cursor: log.cursorOf(event) };
  });
}

/** The event at a cursor, if `follow` would deliver it. */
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
  /** Everything up to here is in `items`, or was not for this reader. */
  cursor: string;
  hasMore: boolean;
}

/** Bounds the work of one `readAfter`, to 5,000 events, as a reader can repeat it and shoppers share the process. */
const MAX_PAGES = 10;

/**
 * Up to `size` of the events that `follow` would deliver after a cursor, without waiting for any. It reads on past the
 * events that are not for this reader, so that `hasMore` does not tell of them.
 */
export async function readAfter<Payload extends object>(
  log: EventLog,
  feed: Feed<Payload>,
  after: string,
  size: number,
): Promise<Batch<Payload>> {
  const found: Delivery<Payload>[] = [];
  let cursor = after;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const { events, end, full } = await log.pageAfter(feed.topic, cursor);
    found.push(...events.flatMap((event) => deliveryOf(log, feed, event) ?? []));
    if (found.length > size) {
      const items = found.slice(0, size);
      return { items, cursor: items.at(-1)?.cursor ?? after, hasMore: true };
    }
    cursor = end;
    if (!full) return { items: found, cursor, hasMore: false };
  }
  return { items: found, cursor, hasMore: true };
}

/** A cursor for the same place in the feed, which expires later. It is `after` itself if an event is found waiting. */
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
  return feed.isLast?.(payload) || feed.admits?.(payload) === false
    ? null
    : { ...payload, cursor: log.cursorOf(event) };
}
