// Scans and offers are decided outside any transaction, on a visit as it was read, and written only if it is still so.
// Many visits' changes then go in one statement and one commit.
import { setTimeout as sleep } from "node:timers/promises";
import type { IdempotencyKey, Intent, Offer, RateLimit, Visit } from "../../../../generated/prisma/store/client.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import type { NewEvent } from "../../../../platform/events/table.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import { offerEvent } from "../offers/channel.ts";

const MAX_ATTEMPTS = 200;

/** The version is the row's `xmin`, which every update changes. */
export type VersionedVisit = Visit & { version: string };

export interface VisitChange {
  /** Without a version, the transaction has locked it. */
  visit: Pick<Visit, "id"> & { version?: string };
  at: Date;
  timesOutAt?: Date;
  rate?: RateLimit;
  claim?: IdempotencyKey;
  intent?: Intent;
  events?: NewEvent[];
  offers: Offer[];
}

/** Writes one change, batched with those of other requests. Returns false when the visit has changed since it was read. */
export const changeVisit: Loader<boolean, VisitChange> = sharedLoader(({ sql }) =>
  batched((changes) => changeVisits(sql, changes), 2),
);

/** Says which changes were made. One is passed over, not waited for, while something else has its visit. */
export async function changeVisits(sql: Sql, changes: readonly VisitChange[]): Promise<boolean[]> {
  const firstOfVisit = new Map(changes.map(({ visit }, place) => [visit.id, place] as const).reverse());
  const rows = changes.flatMap(({ visit: { id, version }, events = [], offers, ...change }, place) => {
    if (firstOfVisit.get(id) !== place) return [];
    // A membership's benefits are no news to the phone that presented it.
    const news = offers.filter(({ delivered, proofId }) => delivered && !proofId).map(offerEvent);
    return [
      {
        ...change,
        place,
        visitId: id,
        version,
        events: [...events, ...news],
        offers: offers.map((offer) => ({ ...offer, maxMinor: Number(offer.maxMinor), heldMinor: 0 })),
      },
    ];
  });
  const made = await sql.$queryRaw<{ place: number }[]>`
    WITH unchanged AS (
      SELECT change.*
      FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) AS change(place int, "visitId" text, version text, at timestamptz, "timesOutAt" timestamptz, rate jsonb, claim jsonb, intent jsonb, events jsonb, offers jsonb),
        LATERAL (SELECT FROM "Visit" WHERE id = change."visitId" AND coalesce(xmin::text = version, true) FOR NO KEY UPDATE SKIP LOCKED) AS locked
    ), claimed AS (
      INSERT INTO "IdempotencyKey" (scope, key, fingerprint, "resultId")
      SELECT claim->>'scope', claim->>'key', claim->>'fingerprint', claim->>'resultId' FROM unchanged WHERE claim IS NOT NULL
      ON CONFLICT DO NOTHING RETURNING "resultId"
    ), made AS (
      SELECT * FROM unchanged WHERE claim IS NULL OR claim->>'resultId' IN (SELECT "resultId" FROM claimed)
    ), visits AS (
      UPDATE "Visit" AS visit SET "timesOutAt" = coalesce(made."timesOutAt", visit."timesOutAt") FROM made WHERE visit.id = made."visitId"
    ), rates AS (
      INSERT INTO "RateLimit" (key, "fullAt") SELECT rate->>'key', (rate->>'fullAt')::timestamptz FROM made WHERE rate IS NOT NULL
      ON CONFLICT (key) DO UPDATE SET "fullAt" = excluded."fullAt"
    ), intents AS (
      INSERT INTO "Intent" (id, "visitId", gtin, at, "expiresAt")
      SELECT intent->>'id', "visitId", intent->>'gtin', at, (intent->>'expiresAt')::timestamptz FROM made WHERE intent IS NOT NULL
    ), offer AS (
      SELECT made.at, given.* FROM made, jsonb_populate_recordset(NULL::"Offer", offers) AS given
    ), offers AS (
      INSERT INTO "Offer" (id, "shopperId", "visitId", "storeId", "intentId", "campaignId", "proofId", gtin, "issuerId", "publisherId", hops, accounts, holders, subcontractor,
        "storeShare", "maxMinor", limits, title, reason, "wordsShownUntil", "sealedWords", terms, delivered, "filterAt", state, "expiresAt")
      SELECT id, "shopperId", "visitId", "storeId", "intentId", "campaignId", "proofId", gtin, "issuerId", "publisherId", hops, accounts, holders, subcontractor,
        "storeShare", "maxMinor", limits, title, reason, "wordsShownUntil", "sealedWords", terms, delivered, "filterAt", state, "expiresAt" FROM offer
    ), steps AS (
      INSERT INTO "OfferStep" ("offerId", state, at, "storeId") SELECT id, state, at, "storeId" FROM offer
    ), events AS (
      INSERT INTO "Event" (topic, payload, at) SELECT event->>'topic', event->'payload', at FROM made, jsonb_array_elements(events) AS event
    )
    SELECT place FROM made`;
  const places = new Set(made.map(({ place }) => place));
  return changes.map((_, place) => places.has(place));
}

/** Repeats an attempt that gives null, as it does when its visit changed under it. */
export async function retryOnConflict<Result>(attempt: () => Promise<Result | null>): Promise<Result> {
  for (let attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
    const result = await attempt();
    if (result !== null) return result;
    if (attempts > 1) await sleep(attempts * Math.random());
  }
  throw new Error("A visit was busy for too long.");
}
