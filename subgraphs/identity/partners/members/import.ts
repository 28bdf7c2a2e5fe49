import { memberRow } from "../../../../domain/imports/rows.ts";
import type { ImportPayload } from "../../../../generated/schema/types.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { type ImportInput, mapValidRows, stageImport } from "../../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { changeMember, membersOf } from "./members.ts";
import { storedName } from "./names.ts";

/** Imports members. An empty value in a row keeps the stored value, and members who are not in the file are kept. */
export async function importMembers(
  runtime: Runtime,
  caller: Caller,
  input: ImportInput,
): Promise<Omit<ImportPayload, "userErrors">> {
  const { organizationId } = membersOf(caller);
  let changed: { id: string; proofId: string | null }[] = [];
  const outcome = await stageImport<Transaction>(runtime, caller, input, {
    kind: "members",
    check: async (rows) =>
      mapValidRows(rows, (rawRow) => {
        const { number, name, tier, suspended, ...unstored } = parseInput(memberRow, rawRow);
        // Fails to compile if the row gets a field that the SQL below does not store.
        unstored satisfies Record<string, never>;
        return { number, tier, suspended, ...storedName(runtime, organizationId, name) };
      }),
    async store(tx, importId) {
      const total = await tx.$executeRaw`
        CREATE TEMP TABLE entry ON COMMIT DROP AS
        -- The last staged row for each member number.
        SELECT DISTINCT ON (number) given.*
        FROM "ImportRow", jsonb_to_record(row)
          AS given(number text, "sealedName" text, "nameWords" text[], tier text, suspended boolean)
        WHERE "importId" = ${importId} ORDER BY number, position DESC`;
      changed = await tx.$queryRaw`
        -- The new values for each existing member. An empty value in the file keeps the stored one.
        WITH merged AS (
          SELECT id, coalesce(entry."sealedName", known."sealedName") AS name,
            CASE WHEN entry."sealedName" IS NULL THEN known."nameWords" ELSE entry."nameWords" END AS words,
            coalesce(entry.tier, known.tier) AS tier, coalesce(entry.suspended, known.suspended) AS suspended
          FROM entry JOIN "Member" AS known USING (number) WHERE "organizationId" = ${organizationId}
        )
        -- Updates only the members whose values differ.
        UPDATE "Member" AS known
        SET ("sealedName", "nameWords", tier, suspended, revision) =
          (merged.name, words, merged.tier, merged.suspended, revision + 1)
        FROM merged WHERE known.id = merged.id
          AND (known."sealedName", known.tier, known.suspended) IS DISTINCT FROM
            (merged.name, merged.tier, merged.suspended)
        RETURNING known.id, "proofId"`;
      const created = await tx.$executeRaw`
        INSERT INTO "Member" (id, "organizationId", number, "sealedName", "nameWords", tier, suspended)
        SELECT gen_random_uuid(), ${organizationId}, number, "sealedName", "nameWords", tier, coalesce(suspended, false)
        FROM entry ON CONFLICT DO NOTHING`;
      return { created, updated: changed.length, unchanged: total - created - changed.length };
    },
  });
  // An empty change withdraws the member's proof. That is a network call, so it comes after the import's transaction.
  for (const { id } of changed.filter(({ proofId }) => proofId))
    await changeMember(
      runtime,
      () => runtime.db.member.findUniqueOrThrow({ where: { id } }),
      async () => ({}),
    );
  return outcome;
}
