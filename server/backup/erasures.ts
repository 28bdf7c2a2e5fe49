// A list of erasures is text. Each line has a time and a sealed id, or is a comment.
import type pg from "pg";
import type { Endpoint } from "../../client/index.ts";
import { allPages, send } from "../../client/send.ts";
import { Erasures } from "../../generated/operations/tools.ts";
import { openSource } from "../../importer/files/bytes.ts";
import { linesOf, openText } from "../../importer/files/decode.ts";
import type { KeyRing } from "../../platform/crypto/keys.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { ErasureSealer, type ListedErasure } from "../../platform/own-data/erasure-list.ts";

/** Even a list without erasures has this line, so an empty file shows that the command failed. */
const HEADING = "# Aislewise erasures";

/** When each shopper was last erased, by their id. */
export type ErasedShoppers = Map<string, Date>;

export async function fetchErasureList(endpoint: Endpoint): Promise<string[]> {
  const erasures = await allPages(async (after) => (await send(endpoint, Erasures, { after })).erasures);
  return [HEADING, ...erasures.map(({ at, sealedId }) => `${new Date(at).toISOString()} ${sealedId}`)];
}

/** Checks every line. Several lists may have been joined, in any order. */
export async function readErasureList(file: string, keys: KeyRing): Promise<ErasedShoppers> {
  const sealer = new ErasureSealer(keys);
  const erased: ErasedShoppers = new Map();
  let number = 0;
  let isBlank = true;
  for await (const lines of linesOf(await openText(await openSource(file)))) {
    for (const line of lines.map((text) => text.trim())) {
      number += 1;
      isBlank &&= line === "";
      if (line === "" || line.startsWith("#")) continue;
      const entry = entryIn(line);
      if (!entry)
        throw new OperatorError(
          `Line ${number} of ${file} is not a time and a sealed id, as \`aislewise erasures\` prints them.`,
        );
      const shopperId = sealer.open(entry);
      if (!shopperId)
        throw new OperatorError(
          `Line ${number} of ${file} has been changed or cut short, or is from another installation.`,
        );
      if (entry.at >= (erased.get(shopperId) ?? entry.at)) erased.set(shopperId, entry.at);
    }
  }
  if (isBlank) throw new OperatorError(`${file} is empty. Write the list with \`aislewise erasures\`.`);
  return erased;
}

/**
 * Queues, in restored databases, the erasures that were made after their backup, and gives their number. They are those
 * that the backup's own list lacks, which holds whatever the servers' clocks said.
 */
export async function queueLaterErasures(
  { privacy, identity }: Record<"privacy" | "identity", pg.ClientBase>,
  keys: KeyRing,
  erased: ErasedShoppers,
): Promise<number> {
  const sealer = new ErasureSealer(keys);
  const later = new Map(erased);
  // Data of format 1 has no list, and no list goes back to its time.
  if ((await privacy.query(`SELECT WHERE to_regclass('"ListedErasure"') IS NOT NULL`)).rowCount) {
    for (const known of (await privacy.query<ListedErasure>(`SELECT at, "sealedId" FROM "ListedErasure"`)).rows) {
      const shopperId = sealer.open(known) ?? "";
      if (known.at >= (later.get(shopperId) ?? known.at)) later.delete(shopperId);
    }
  }
  await privacy.query(
    `INSERT INTO "Erasure" ("shopperId", "dueAt") SELECT * FROM unnest($1::text[], $2::timestamptz[]) ON CONFLICT DO NOTHING`,
    [[...later.keys()], [...later.values()]],
  );
  // Their old passwords and tokens must not work while the queue is worked off.
  await identity.query(`UPDATE "Account" SET "disabledAt" = now() WHERE kind = 'SHOPPER' AND id = ANY($1)`, [
    [...later.keys()],
  ]);
  return later.size;
}

function entryIn(line: string): ListedErasure | null {
  const [, time = "", sealedId] = /^(\S+Z)\s+([\w-]+)$/.exec(line) ?? [];
  const at = new Date(time);
  return sealedId && !Number.isNaN(at.getTime()) ? { at, sealedId } : null;
}
