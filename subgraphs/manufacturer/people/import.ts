import { parseGtin } from "../../../domain/barcodes/gtin.ts";
import { PROPERTY_NAMES } from "../../../domain/matching/properties.ts";
import { claimHashOf, personRow, registrationRow } from "../../../domain/matching/public-person.ts";
import { type Caller, requireContractHolder } from "../../../platform/access/caller.ts";
import { requireFound } from "../../../platform/errors/refusal.ts";
import { parseInput } from "../../../platform/input/parse.ts";
import { type Importer, mapValidRows, validRows } from "../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../runtime.ts";

/**
 * Imports a brand's people. Values that a person has not released are never stored. A row with an empty `releasedTo`
 * deletes the person and their registrations.
 */
export function personImporter({ vault }: Runtime, caller: Caller): Importer<Transaction> {
  const organizationId = requireContractHolder(caller);
  return {
    kind: "people",
    check: async (rows) =>
      mapValidRows(rows, (row) => {
        const { id, values, released, releasedTo, claimCode, ...unstored } = parseInput(personRow, row);
        // Fails to compile if the row gets a field that the SQL below does not store.
        unstored satisfies Record<string, never>;
        const releasedValues = PROPERTY_NAMES.filter((name) => values[name] && (released?.includes(name) ?? true)).map(
          (name) => [name, values[name]],
        );
        const sealedValues = vault.seal(JSON.stringify(Object.fromEntries(releasedValues)), organizationId + id);
        return { id, sealedValues, releasedTo, claimHash: claimCode && claimHashOf(claimCode) };
      }),

    async store(tx, importId) {
      const total = await tx.$executeRaw`
        CREATE TEMP TABLE entry ON COMMIT DROP AS
        -- The last staged row for each person.
        SELECT DISTINCT ON (given.id) given.*
        FROM "ImportRow",
          jsonb_to_record(row) AS given(id text, "sealedValues" text, "releasedTo" text[], "claimHash" text)
        WHERE "importId" = ${importId} ORDER BY given.id, position DESC`;
      const removed = await tx.$executeRaw`
        DELETE FROM "Person"
        WHERE "organizationId" = ${organizationId} AND id IN (SELECT id FROM entry WHERE "releasedTo" = '{}')`;
      const [{ created = 0, updated = 0 } = {}] = await tx.$queryRaw<{ created: number; updated: number }[]>`
        WITH written AS (
          INSERT INTO "Person" AS known ("organizationId", id, "sealedValues", "releasedTo", "claimHash")
          SELECT ${organizationId}, * FROM entry WHERE "releasedTo" <> '{}'
          ON CONFLICT ("organizationId", id) DO UPDATE
          -- A row without a claim code keeps the stored one.
          SET ("sealedValues", "releasedTo", "claimHash") =
            (excluded."sealedValues", excluded."releasedTo", coalesce(excluded."claimHash", known."claimHash"))
          -- Skips unchanged rows, so that they are not counted as updated.
          WHERE (known."sealedValues", known."releasedTo", known."claimHash") IS DISTINCT FROM
            (excluded."sealedValues", excluded."releasedTo", coalesce(excluded."claimHash", known."claimHash"))
          -- xmax is 0 for a row that was inserted, not updated.
          RETURNING xmax = 0 AS created
        )
        SELECT count(*) FILTER (WHERE created)::int AS created, count(*) FILTER (WHERE NOT created)::int AS updated
        FROM written`;
      return { created, updated: updated + removed, unchanged: total - created - updated - removed };
    },
  };
}

export function registrationImporter({ db }: Runtime, caller: Caller): Importer<Transaction> {
  const organizationId = requireContractHolder(caller);
  return {
    kind: "registrations",
    async check(rawRows) {
      const rows = mapValidRows(rawRows, (row) => parseInput(registrationRow, row));
      const people = await db.person.findMany({
        where: { organizationId, id: { in: validRows(rows).map(({ person }) => person) } },
        select: { id: true },
      });
      const personIds = new Map(people.map(({ id }) => [id, id]));
      return mapValidRows(rows, ({ person, barcode, registeredOn, warrantyUntil, ...unstored }) => {
        // Fails to compile if the row gets a field that the SQL below does not store.
        unstored satisfies Record<string, never>;
        return {
          personId: requireFound(personIds.get(person), `person as "${person}". Import people first`),
          gtin: parseGtin(barcode),
          registeredOn,
          warrantyUntil,
        };
      });
    },

    async store(tx, importId) {
      const [{ total = 0, created = 0, updated = 0 } = {}] = await tx.$queryRaw<
        Record<"total" | "created" | "updated", number>[]
      >`
        -- The last staged row for each registration, unless its person has been deleted since it was staged.
        WITH entry AS (
          SELECT DISTINCT ON ("personId", gtin, "registeredOn") given.*
          FROM "ImportRow",
            jsonb_to_record(row) AS given("personId" text, gtin text, "registeredOn" text, "warrantyUntil" text)
          WHERE "importId" = ${importId}
            AND EXISTS (SELECT FROM "Person" WHERE "organizationId" = ${organizationId} AND id = "personId")
          ORDER BY "personId", gtin, "registeredOn", position DESC
        ),
        -- Inserts new registrations, and updates those whose warranty has changed.
        written AS (
          INSERT INTO "Registration" AS known ("organizationId", "personId", gtin, "registeredOn", "warrantyUntil")
          SELECT ${organizationId}, * FROM entry
          ON CONFLICT ("organizationId", "personId", gtin, "registeredOn")
          DO UPDATE SET "warrantyUntil" = excluded."warrantyUntil"
          WHERE known."warrantyUntil" IS DISTINCT FROM excluded."warrantyUntil"
          -- xmax is 0 for a row that was inserted, not updated.
          RETURNING xmax = 0 AS created
        )
        SELECT (SELECT count(*)::int FROM entry) AS total,
          count(*) FILTER (WHERE created)::int AS created,
          count(*) FILTER (WHERE NOT created)::int AS updated
        FROM written`;
      return { created, updated, unchanged: total - created - updated };
    },
  };
}
