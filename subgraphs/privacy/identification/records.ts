// The retailer's encrypted copies of suppliers' records, and the index that finds a shopper's possible matches.
import { createHmac } from "node:crypto";
import { SELECTIVE_KEYS } from "../../../domain/matching/blocking.ts";
import { COMPARISONS } from "../../../domain/matching/comparisons.ts";
import type { Frequencies } from "../../../domain/matching/model.ts";
import { type NormalisedPerson, normalise } from "../../../domain/matching/normalise.ts";
import type { Person } from "../../../domain/matching/properties.ts";
import type { PublicPerson } from "../../../domain/matching/public-person.ts";
import type { PublicRecord } from "../../../generated/prisma/privacy/client.ts";
import type { Runtime, Transaction } from "../runtime.ts";

const MAX_CANDIDATES = 100;
/** Counting stops here. A value this common is such weak evidence that an exact count would change no verdict. */
const MAX_COUNTED = 10_000;

export type CopiedRegistration = PublicPerson["registrations"][number] & { brand: string };

export interface CopiedPerson extends Pick<PublicPerson, "id" | "claimHash"> {
  values: Person;
  registrations: CopiedRegistration[];
}

export function openRecord({ vault }: Runtime, { systemId, id, sealed }: PublicRecord): CopiedPerson {
  return JSON.parse(vault.open(sealed, systemId + id)) as CopiedPerson;
}

/** The hash has a secret key, so that the index reveals no value to someone who has only the database. */
function keyedHash({ keys }: Runtime, text: string): bigint {
  return createHmac("sha256", keys("matching index")).update(text).digest().readBigInt64BE();
}

/** Hashes of parts of a person's details. Two people are compared only if they share such a key. */
export function blockingKeys(runtime: Runtime, person: NormalisedPerson): bigint[] {
  return SELECTIVE_KEYS.flatMap((key, at) => (key(person) ? [keyedHash(runtime, `${at} ${key(person)}`)] : []));
}

/** A hash of each compared value, in the order of `COMPARISONS`, or 0 for a missing value. Used to count values. */
const valueKeys = (runtime: Runtime, person: NormalisedPerson): bigint[] =>
  COMPARISONS.map(({ property }) => (person[property] ? keyedHash(runtime, `${property} ${person[property]}`) : 0n));

/** Stores the records that have changed, and queues the shoppers who might match them. */
export async function saveRecords(runtime: Runtime, systemId: string, people: readonly CopiedPerson[]): Promise<void> {
  const { db, vault, clock } = runtime;
  const stored = await db.publicRecord.findMany({
    where: { systemId, id: { in: people.map(({ id }) => id) } },
    select: { sealed: true },
  });
  const unchanged = new Set(stored.map(({ sealed }) => sealed));
  const rows = people.flatMap((person) => {
    const sealed = vault.seal(JSON.stringify(person), systemId + person.id);
    if (unchanged.has(sealed)) return [];
    const normal = normalise(person.values);
    const keys = [...blockingKeys(runtime, normal), ...valueKeys(runtime, normal).filter(Boolean)].map(String);
    return [{ id: person.id, sealed, claimHash: person.claimHash, keys }];
  });
  if (rows.length === 0) return;
  await db.$executeRaw`
    -- Nothing is written if the supplier has been removed. The lock prevents its removal until the commit.
    WITH listed AS (
      SELECT id FROM "IdentificationSystem" WHERE id = ${systemId} FOR SHARE
    ), written AS (
      INSERT INTO "PublicRecord" ("systemId", id, sealed, "claimHash", keys)
      SELECT DISTINCT ON (given.id) listed.id, given.*
      FROM listed, jsonb_to_recordset(${JSON.stringify(rows)}::jsonb)
        AS given(id text, sealed text, "claimHash" text, keys bigint[])
      ON CONFLICT ("systemId", id) DO UPDATE
      SET (sealed, "claimHash", keys) = (excluded.sealed, excluded."claimHash", excluded.keys)
      RETURNING id, keys
    )
    -- Queues the shoppers who share a key with a written record, or who have a link to one.
    UPDATE "Seeker" SET revision = revision + 1, "dueAt" = ${clock()} WHERE "shopperId" IN (
      SELECT "shopperId" FROM written JOIN "Seeker" AS seeker ON seeker.keys && written.keys
      UNION
      SELECT "shopperId" FROM written JOIN "IdentityLink" ON "systemId" = ${systemId} AND "recordId" = written.id
    )`;
}

/** Deletes all of a supplier's records except those in `kept`, and the links to them that are not rejected. */
export async function removeRecords(
  tx: Transaction,
  systemId: string,
  kept: readonly string[],
  now: Date,
): Promise<void> {
  await tx.$executeRaw`
    WITH deleted AS (
      DELETE FROM "PublicRecord" AS record WHERE "systemId" = ${systemId}
        AND NOT EXISTS (SELECT FROM unnest(${kept}::text[]) AS kept(id) WHERE kept.id = record.id)
      RETURNING id
    ), unlinked AS (
      -- A rejected link stays, so that the pair is not linked if the record comes back.
      DELETE FROM "IdentityLink"
      WHERE "systemId" = ${systemId} AND state <> 'REJECTED' AND "recordId" IN (SELECT id FROM deleted)
      RETURNING "shopperId"
    )
    -- Queues the shoppers who have lost a link.
    UPDATE "Seeker" SET revision = revision + 1, "dueAt" = ${now}
    WHERE "shopperId" IN (SELECT "shopperId" FROM unlinked)`;
}

/** For each supplier, the records that share the most blocking keys with a shopper. */
export function candidatesFor({ db }: Runtime, keys: readonly bigint[]): Promise<PublicRecord[]> {
  return db.$queryRaw<PublicRecord[]>`
    SELECT record.* FROM (
      -- Ranks the records of each supplier by the number of keys that they share.
      SELECT found.*, row_number() OVER (PARTITION BY "systemId" ORDER BY count(*) DESC, id) AS rank
      FROM unnest(${keys}::bigint[]) AS key,
        -- OFFSET 0 keeps the planner from merging a subquery into the outer query, so each stays an index look-up.
        LATERAL (SELECT "systemId", id FROM "PublicRecord" WHERE keys @> ARRAY[key] OFFSET 0) AS found
      GROUP BY "systemId", id
    ) AS best,
      -- Reads the whole row of each of the best records.
      LATERAL (SELECT * FROM "PublicRecord" WHERE "systemId" = best."systemId" AND id = best.id OFFSET 0) AS record
    WHERE rank <= ${MAX_CANDIDATES}`;
}

/** How common each of a person's values is in a supplier's records. */
export async function frequenciesOf(
  runtime: Runtime,
  system: { id: string; records: number },
  person: NormalisedPerson,
): Promise<Frequencies> {
  const counts = await runtime.db.$queryRaw<{ count: number }[]>`
    -- One row for each key, in order: how many records of this supplier have the key, up to a limit.
    SELECT (
      SELECT count(*)::int FROM (
        -- OFFSET 0 makes the planner find the records by their keys first, and only then filter by supplier.
        SELECT FROM (SELECT "systemId" FROM "PublicRecord" WHERE keys @> ARRAY[key] OFFSET 0) AS holder
        WHERE "systemId" = ${system.id} LIMIT ${MAX_COUNTED}
      ) AS few
    ) AS count
    FROM unnest(${valueKeys(runtime, person)}::bigint[]) WITH ORDINALITY AS given(key, place) ORDER BY place`;
  // The shopper counts as one more record.
  return { total: system.records + 1, count: (at) => (counts[at]?.count ?? 0) + 1 };
}
