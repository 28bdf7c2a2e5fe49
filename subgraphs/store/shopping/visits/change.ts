// Writes scans and offers with optimistic locking. A scan or an offer is decided outside any transaction, from the
// visit as it was read. It is written only if the visit has not changed since. So the changes of many visits can share
// one statement and one commit.
import { setTimeout as sleep } from "node:timers/promises";
import {
  type IdempotencyKey,
  type Intent,
  type Offer,
  Prisma,
  type RateLimit,
  type Visit,
} from "../../../../generated/prisma/store/client.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import type { NewEvent } from "../../../../platform/events/table.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import { offerEvent } from "../offers/channel.ts";

const MAX_ATTEMPTS = 200;

/** A visit and its version. The version is the row's `xmin`, which PostgreSQL changes at every update. */
export type VersionedVisit = Visit & { version: string };

/** Everything that one scan, check-in or publication writes. Either all of it is written, or none. */
export interface VisitChange {
  /** Leave `version` out only if the transaction has already locked the visit. */
  visit: Pick<Visit, "id"> & { version?: string };
  at: Date;
  /** The new time at which the visit times out. */
  timesOutAt?: Date;
  /** The shopper's rate-limit row, with this scan counted. */
  rate?: RateLimit;
  /** An idempotency key to store. If the key exists already, the change is not written. */
  claim?: IdempotencyKey;
  intent?: Intent;
  events?: NewEvent[];
  offers: Offer[];
}

/** Writes one change, batched with those of other requests. Returns false if the caller must read and try again. */
export const changeVisit: Loader<boolean, VisitChange> = sharedLoader(({ sql }) =>
  batched((changes) => changeVisits(sql, changes), 2),
);

/**
 * Writes the changes in one statement, and returns for each whether it was written. A change is skipped if its visit has
 * changed or is locked by another transaction, or if its idempotency key exists. Only each visit's first change is tried.
 */
export async function changeVisits(sql: Sql, changes: readonly VisitChange[]): Promise<boolean[]> {
  // Reversed, because a Map keeps the last entry for a key.
  const firstPlaceOfVisit = new Map(changes.map(({ visit }, place) => [visit.id, place] as const).reverse());
  const rows = changes.flatMap((change, place) =>
    firstPlaceOfVisit.get(change.visit.id) === place ? [toJsonRow(change, place)] : [],
  );
  const written = await sql.$queryRaw<{ place: number }[]>(WRITE_CHANGES, JSON.stringify(rows));
  const writtenPlaces = new Set(written.map(({ place }) => place));
  return changes.map((_, place) => writtenPlaces.has(place));
}

/** A change as `WRITE_CHANGES` reads it. `place` is the change's index in its batch. */
function toJsonRow({ visit, events = [], offers, ...change }: VisitChange, place: number): object {
  // A membership's benefits get no event: the phone that presented the membership knows of them already.
  const offerEvents = offers.filter(({ delivered, proofId }) => delivered && !proofId).map(offerEvent);
  return {
    ...change,
    place,
    visitId: visit.id,
    version: visit.version,
    events: [...events, ...offerEvents],
    // JSON has no bigint.
    offers: offers.map((offer) => ({ ...offer, maxMinor: Number(offer.maxMinor), heldMinor: Number(offer.heldMinor) })),
  };
}

/**
 * SQL that inserts the rows of `source` into `table`, with every column that the Prisma schema gives the table.
 * `SELECT *` would not do: during an upgrade the table can have a newer column, which must get its default and not null.
 */
function insertAllColumns(table: "IdempotencyKey" | "Intent" | "Offer", source: string): string {
  const columns = Object.keys(Prisma[`${table}ScalarFieldEnum`])
    .map((column) => `"${column}"`)
    .join(", ");
  return `INSERT INTO "${table}" (${columns}) SELECT ${columns} FROM ${source}`;
}

/**
 * Turns SQL whose one parameter is `$1` into the first argument of a template tag. Call it once for a statement:
 * platform/database/statements.ts prepares a statement for each such array that it sees.
 */
function asTemplate(text: string): TemplateStringsArray {
  const parts = text.split("$1");
  return Object.assign(parts, { raw: [...parts] });
}

const WRITE_CHANGES = asTemplate(`
  WITH unchanged AS (
    -- Lock each visit that still has the version that was read. Skip a visit that another transaction has locked.
    SELECT change.*
    FROM jsonb_to_recordset($1::jsonb) AS change(
        place int, "visitId" text, version text, at timestamptz, "timesOutAt" timestamptz,
        rate jsonb, claim jsonb, intent jsonb, events jsonb, offers jsonb
      ),
      LATERAL (
        SELECT FROM "Visit" WHERE id = change."visitId" AND coalesce(xmin::text = version, true)
        FOR NO KEY UPDATE SKIP LOCKED
      ) AS locked
  ), new_keys AS (
    SELECT fields.* FROM unchanged, jsonb_populate_record(NULL::"IdempotencyKey", claim) AS fields
    WHERE claim IS NOT NULL
  ), stored_keys AS (
    ${insertAllColumns("IdempotencyKey", "new_keys")} ON CONFLICT DO NOTHING RETURNING "resultId"
  ), accepted AS (
    -- Drop the changes whose idempotency key existed already. The steps below write all the others.
    SELECT * FROM unchanged WHERE claim IS NULL OR claim->>'resultId' IN (SELECT "resultId" FROM stored_keys)
  ), updated_visits AS (
    -- This runs even without a new time-out, so that every change gives the visit a new version.
    UPDATE "Visit" AS visit SET "timesOutAt" = coalesce(accepted."timesOutAt", visit."timesOutAt")
    FROM accepted WHERE visit.id = accepted."visitId"
  ), stored_rates AS (
    INSERT INTO "RateLimit" (key, "fullAt")
    SELECT rate->>'key', (rate->>'fullAt')::timestamptz FROM accepted WHERE rate IS NOT NULL
    ON CONFLICT (key) DO UPDATE SET "fullAt" = excluded."fullAt"
  ), new_intents AS (
    SELECT fields.* FROM accepted, jsonb_populate_record(NULL::"Intent", intent) AS fields WHERE intent IS NOT NULL
  ), stored_intents AS (
    ${insertAllColumns("Intent", "new_intents")}
  ), new_offers AS (
    SELECT accepted.at, fields.* FROM accepted, jsonb_populate_recordset(NULL::"Offer", offers) AS fields
  ), stored_offers AS (
    ${insertAllColumns("Offer", "new_offers")}
  ), stored_steps AS (
    -- The first step in the history of each offer.
    INSERT INTO "OfferStep" ("offerId", state, at, "storeId") SELECT id, state, at, "storeId" FROM new_offers
  ), stored_events AS (
    INSERT INTO "Event" (topic, payload, at)
    SELECT event->>'topic', event->'payload', at FROM accepted, jsonb_array_elements(events) AS event
  )
  SELECT place FROM accepted`);

/** Repeats `attempt` while it returns null, which means that its change to the visit was not written. */
export async function retryOnConflict<Result>(attempt: () => Promise<Result | null>): Promise<Result> {
  for (let attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
    const result = await attempt();
    if (result !== null) return result;
    if (attempts > 1) await sleep(attempts * Math.random());
  }
  throw new Error("A visit was busy for too long.");
}
