import type pg from "pg";
import { ADVISORY_LOCK } from "../database/locks.ts";
import type { Sql } from "../database/sql.ts";
import { SECOND } from "../runtime/clock.ts";

export interface LoggedEvent {
  /** The event's place among all events of the subgraph: 1, 2, 3 and so on, with no gaps. */
  position: number;
  topic: string;
  payload: unknown;
  /** When it happened, in milliseconds since 1970. */
  at: number;
}

export type NewEvent = Pick<LoggedEvent, "topic" | "payload">;

export const PAGE_SIZE = 500;

/** Writes an event in the same transaction as the change that it reports. It gets its position after the commit. */
export async function appendEvent(tx: Sql, topics: readonly string[], payload: object, at: Date): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO "Event" (topic, payload, at)
    SELECT topic, ${JSON.stringify(payload)}::jsonb, ${at} FROM unnest(${topics}::text[]) AS topic`;
}

const AT_IN_MILLISECONDS = "(extract(epoch FROM at) * 1000)::float8 AS at";

const PREPARE_SEQUENCE = `PREPARE sequence_events AS
  -- The oldest events without a position, ranked 1, 2, 3 and so on.
  WITH waiting AS (
    SELECT id, row_number() OVER (ORDER BY id) AS rank
    FROM (SELECT id FROM "Event" WHERE position IS NULL ORDER BY id LIMIT ${PAGE_SIZE}) AS oldest
  ),
  -- The highest position so far.
  head AS (
    SELECT coalesce(max(position), 0) AS position FROM "Event"
  ),
  -- Gives the waiting events the positions that follow it.
  placed AS (
    UPDATE "Event" AS event SET position = head.position + waiting.rank FROM waiting, head WHERE event.id = waiting.id
    RETURNING event.position, event.topic, event.payload, ${AT_IN_MILLISECONDS}
  )
  SELECT head.position::float8 AS before,
    (SELECT coalesce(json_agg(placed ORDER BY position), '[]') FROM placed) AS events
  FROM head`;

// PostgreSQL caches the plan. These settings force a plan that uses the indexes, so it stays fast as the table grows.
const FORCE_INDEX_PLAN = ["enable_seqscan", "enable_hashjoin", "enable_mergejoin", "jit"]
  .map((name) => `set_config('${name}', 'off', true)`)
  .join();

// Both statements run in one implicit transaction. The second takes its snapshot after the first has got the lock.
const SEQUENCE = `
  SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.sequenceEvents}), ${FORCE_INDEX_PLAN};
  EXECUTE sequence_events`;

const prepared = new WeakSet<pg.PoolClient>();

// A double holds any position exactly, and `pg` reads it as a number. ORDER BY must name the table's own column, not
// this alias, to use the index.
const COLUMNS = `position::float8 AS position, topic, payload, ${AT_IN_MILLISECONDS}`;

/** The statements on a subgraph's `Event` table, other than the insert. */
export class EventTable {
  readonly #pool: pg.Pool;

  constructor(pool: pg.Pool) {
    this.#pool = pool;
  }

  /**
   * Numbers the committed events that have no position yet. `before` is the highest position before this batch.
   *
   * Ids cannot serve as positions: they are assigned before commit, so a reader going by id could skip an event whose
   * transaction is still open. Positions are assigned after commit, one batch at a time.
   */
  async sequence(): Promise<{ before: number; events: LoggedEvent[] }> {
    const client = await this.#pool.connect();
    let results: unknown;
    try {
      if (!prepared.has(client)) await client.query(PREPARE_SEQUENCE);
      prepared.add(client);
      results = await client.query(SEQUENCE);
    } finally {
      // Passing true discards the connection, which is done after a failure.
      client.release(results === undefined);
    }
    const [, { rows }] = results as [unknown, { rows: [{ before: number; events: LoggedEvent[] }] }];
    return rows[0];
  }

  /** The first and the last position in the table. Both are 0 before the first event. */
  async range(): Promise<{ first: number; last: number }> {
    const { rows } = await this.#pool.query<{ first: number; last: number }>(
      `SELECT coalesce(min(position), 0)::float8 AS first, coalesce(max(position), 0)::float8 AS last FROM "Event"`,
    );
    return rows[0] ?? { first: 0, last: 0 };
  }

  /** How many seconds the oldest event without a position has waited. */
  async lag(now: Date): Promise<number> {
    const { rows } = await this.#pool.query<{ at: Date | null }>(
      `SELECT min(at) AS at FROM "Event" WHERE position IS NULL`,
    );
    return Math.max(now.getTime() - (rows[0]?.at ?? now).getTime(), 0) / SECOND;
  }

  allAfter(position: number): Promise<LoggedEvent[]> {
    return this.#page("position > $1", [position]);
  }

  topicAfter(topic: string, position: number): Promise<LoggedEvent[]> {
    return this.#page("topic = $1 AND position > $2", [topic, position]);
  }

  async at(position: number): Promise<LoggedEvent | undefined> {
    return (await this.#page("position = $1", [position]))[0];
  }

  /**
   * Deletes old events from the start of the log only. It keeps the last event, as the next position is based on it.
   */
  async pruneBefore(time: Date): Promise<void> {
    await this.#pool.query(
      `DELETE FROM "Event" WHERE position < coalesce(
         (SELECT position FROM "Event" WHERE at >= $1 AND position IS NOT NULL ORDER BY position LIMIT 1),
         (SELECT max(position) FROM "Event"))`,
      [time],
    );
  }

  async #page(where: string, values: unknown[]): Promise<LoggedEvent[]> {
    const text = `SELECT ${COLUMNS} FROM "Event" WHERE ${where} ORDER BY "Event".position LIMIT ${PAGE_SIZE}`;
    return (await this.#pool.query<LoggedEvent>({ name: `events where ${where}`, text, values })).rows;
  }
}
