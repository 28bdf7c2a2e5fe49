// The erasure list lets a restore erase again the shoppers who were erased after the backup was made. It is a text
// file. Each line is a comment, or has a time and a sealed shopper id.
import type pg from "pg";
import type { Endpoint } from "../../client/index.ts";
import { allPages, send } from "../../client/send.ts";
import { Erasures } from "../../generated/operations/tools.ts";
import { openSource } from "../../importer/files/bytes.ts";
import { linesOf, openText } from "../../importer/files/decode.ts";
import type { KeyRing } from "../../platform/crypto/keys.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { ErasureSealer, type ListedErasure } from "../../platform/own-data/erasure-list.ts";

/** Even a list with no erasures has this line. So an empty file means that the command that wrote it failed. */
const HEADING = "# Aislewise erasures";

/** The time of each shopper's latest erasure, by shopper id. */
export type ErasedShoppers = Map<string, Date>;

export async function fetchErasureList(endpoint: Endpoint): Promise<string[]> {
  const erasures = await allPages(async (after) => (await send(endpoint, Erasures, { after })).erasures);
  return [HEADING, ...erasures.map(({ at, sealedId }) => `${new Date(at).toISOString()} ${sealedId}`)];
}

/** Reads the file and verifies every line. The file may be several lists joined together, in any order. */
export async function readErasureList(file: string, keys: KeyRing): Promise<ErasedShoppers> {
  const sealer = new ErasureSealer(keys);
  const erased: ErasedShoppers = new Map();
  let lineNumber = 0;
  let isBlank = true;
  for await (const lines of linesOf(await openText(await openSource(file)))) {
    for (const line of lines.map((text) => text.trim())) {
      lineNumber += 1;
      isBlank &&= line === "";
      if (line === "" || line.startsWith("#")) continue;
      const entry = parseLine(line);
      if (!entry)
        throw new OperatorError(
          `Line ${lineNumber} of ${file} is not a time and a sealed id, as \`aislewise erasures\` prints them.`,
        );
      const shopperId = sealer.open(entry);
      if (!shopperId)
        throw new OperatorError(
          `Line ${lineNumber} of ${file} has been changed or cut short, or is from another installation.`,
        );
      if (entry.at >= (erased.get(shopperId) ?? entry.at)) erased.set(shopperId, entry.at);
    }
  }
  if (isBlank) throw new OperatorError(`${file} is empty. Write the list with \`aislewise erasures\`.`);
  return erased;
}

/**
 * Queues in the restored databases the erasures that were made after the backup, and returns their number. These are
 * the erasures that are missing from the backup's own list. Comparing the lists works even if the servers' clocks were
 * wrong.
 */
export async function queueLaterErasures(
  { privacy, identity }: Record<"privacy" | "identity", pg.ClientBase>,
  keys: KeyRing,
  erased: ErasedShoppers,
): Promise<number> {
  const sealer = new ErasureSealer(keys);
  const later = new Map(erased);
  // Data of format 1 has no such table, and no erasure list has entries from that time.
  if ((await privacy.query(`SELECT WHERE to_regclass('"ListedErasure"') IS NOT NULL`)).rowCount) {
    const { rows } = await privacy.query<ListedErasure>(`SELECT at, "sealedId" FROM "ListedErasure"`);
    for (const inBackup of rows) {
      const shopperId = sealer.open(inBackup) ?? "";
      if (inBackup.at >= (later.get(shopperId) ?? inBackup.at)) later.delete(shopperId);
    }
  }
  await privacy.query(
    `INSERT INTO "Erasure" ("shopperId", "dueAt") SELECT * FROM unnest($1::text[], $2::timestamptz[]) ON CONFLICT DO NOTHING`,
    [[...later.keys()], [...later.values()]],
  );
  // Disable the accounts now, so that their passwords and tokens do not work while the erasures wait in the queue.
  await identity.query(`UPDATE "Account" SET "disabledAt" = now() WHERE kind = 'SHOPPER' AND id = ANY($1)`, [
    [...later.keys()],
  ]);
  return later.size;
}

function parseLine(line: string): ListedErasure | null {
  const [, time = "", sealedId] = /^(\S+Z)\s+([\w-]+)$/.exec(line) ?? [];
  const at = new Date(time);
  return sealedId && !Number.isNaN(at.getTime()) ? { at, sealedId } : null;
}
