// The reads on which a scan and an offer are decided. Each also reads the visit's version in the same snapshot, so that
// visits/change.ts can tell whether the decision still holds.
import type { IdempotencyKey, Intent } from "../../../../generated/prisma/store/client.ts";
import { byPlace, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import type { VersionedVisit } from "../visits/change.ts";

type BeforeScan = VersionedVisit & {
  /** Those of the requested GTINs that have already been scanned in this visit. */
  scanned: string[];
  /** From the shopper's rate-limit row for scans. Null if there is no row. */
  rateFullAt: Date | null;
};

/** An intent with its visit. `fingerprint` and `resultId` are set if the idempotency key has been used before. */
export type BeforeOffer = VersionedVisit &
  Pick<Intent, "gtin" | "at" | "expiresAt"> &
  Record<keyof Pick<IdempotencyKey, "fingerprint" | "resultId">, string | null> & {
    /** How many of the issuer's offers for this intent are delivered, or held back by the shopper's filter. */
    given: number;
  };

export const readBeforeScan: Loader<BeforeScan | undefined, { visitId: string; gtins: string[]; rateKey: string }> =
  sharedLoader(({ sql }) =>
    byPlace(
      (questions) => sql.$queryRaw<(BeforeScan & { place: number })[]>`
        SELECT place, visit.*, visit.xmin::text AS version,
          (SELECT "fullAt" FROM "RateLimit" WHERE key = "rateKey") AS "rateFullAt",
          -- One index lookup for each GTIN, however many scans the visit has.
          ARRAY(
            SELECT gtin FROM unnest(gtins) AS gtin, LATERAL (
              SELECT FROM "Intent" AS intent WHERE intent."visitId" = visit.id AND intent.gtin = gtin.gtin LIMIT 1
            ) AS found
          ) AS scanned
        FROM jsonb_to_recordset(${questions}::jsonb) AS asked(place int, "visitId" text, gtins text[], "rateKey" text)
        JOIN "Visit" AS visit ON visit.id = asked."visitId"`,
    ),
  );

export const readBeforeOffer: Loader<
  BeforeOffer | undefined,
  { intentId: string; issuerId?: string; scope?: string; key?: string }
> = sharedLoader(({ sql }) =>
  byPlace(
    (questions) => sql.$queryRaw<(BeforeOffer & { place: number })[]>`
      SELECT place, visit.*, visit.xmin::text AS version, intent.gtin, intent.at, intent."expiresAt",
        fingerprint, "resultId",
        (
          SELECT count(*)::int FROM "Offer"
          WHERE "intentId" = intent.id AND "issuerId" = asked."issuerId" AND (delivered OR "filterAt" IS NOT NULL)
        ) AS given
      FROM jsonb_to_recordset(${questions}::jsonb)
        AS asked(place int, "intentId" text, "issuerId" text, scope text, key text)
      JOIN "Intent" AS intent ON intent.id = asked."intentId"
      JOIN "Visit" AS visit ON visit.id = intent."visitId"
      -- The idempotency key is stored as it was sent, or as a hash after an erasure. See offers/words.ts.
      LEFT JOIN LATERAL (
        SELECT fingerprint, "resultId" FROM "IdempotencyKey" WHERE scope = asked.scope AND key = asked.key
        UNION ALL
        SELECT fingerprint, "resultId" FROM "IdempotencyKey"
        WHERE scope = 'hashed/' || asked.scope AND key = encode(sha256(convert_to(asked.key, 'UTF8')), 'hex')
        LIMIT 1
      ) AS claim ON true`,
  ),
);
