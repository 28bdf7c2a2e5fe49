import type { ExchangeInput } from "../../../../generated/schema/store.ts";
import type { Runtime } from "../../runtime.ts";

// The SQL below names each of these fields. When this stops compiling, add the new field to the SQL and then here.
({
  id: true,
  shopperId: true,
  at: true,
  durationMs: true,
  operation: true,
  pushed: true,
  gtin: true,
  errorCode: true,
}) satisfies Record<keyof ExchangeInput, true>;

/**
 * An exchange is a request from a shopper's phone, or a push to it, that the gateway has logged. This stores each
 * exchange under the shopper's visit that it overlaps in time. A check-in that ends one visit belongs to the new visit.
 */
export function recordExchanges({ db }: Runtime, exchanges: ExchangeInput[]): Promise<number> {
  return db.$executeRaw`
    INSERT INTO "Exchange" (id, "visitId", at, "durationMs", operation, pushed, gtin, "errorCode")
    SELECT seen.id, visit.id, at, "durationMs", operation, pushed, gtin, "errorCode"
    FROM jsonb_to_recordset(${JSON.stringify(exchanges)}::jsonb) AS seen(
      id text, "shopperId" text, at timestamptz, "durationMs" int,
      operation text, pushed boolean, gtin text, "errorCode" text
    ), LATERAL (
      -- The latest visit that had started by the end of the exchange.
      SELECT id, "endedAt" FROM "Visit"
      WHERE "shopperId" = seen."shopperId" AND "startedAt" <= at + "durationMs" * interval '1 millisecond'
      ORDER BY "startedAt" DESC LIMIT 1
    ) AS visit
    WHERE visit."endedAt" IS NULL OR visit."endedAt" >= at
    ON CONFLICT DO NOTHING`;
}
