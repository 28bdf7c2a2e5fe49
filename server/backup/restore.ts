import { keyRing } from "../../platform/crypto/keys.ts";
import { openConnection } from "../../platform/database/connect.ts";
import { beginLoading, loadChunk } from "../../platform/database/dump.ts";
import { migrationsFolder, readFormat, refuseNewerFormat } from "../../platform/database/format.ts";
import { applyMigrations, migrationsIn } from "../../platform/database/migrate.ts";
import { provisionDatabase } from "../../platform/database/provision.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { lockDataFolder, writePrivately } from "../../platform/files/data-folder.ts";
import { perSubgraphInSequence, SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import type { StopList } from "../../platform/runtime/tasks.ts";
import { databaseName, embedsPostgres, type Settings } from "../settings.ts";
import {
  ENCRYPTION_KEYS_FILE,
  readEncryptionKeys,
  readStoredSecret,
  SECRET_FILE,
  startPostgresIn,
} from "../stored-secrets.ts";
import { queueLaterErasures, readErasureList } from "./erasures.ts";
import { checkBackup, entriesIn, secretCheckOf } from "./file.ts";

/**
 * Fills four empty databases, with the schema of the release that made the backup. The next start of the server
 * migrates them, like any older data.
 *
 * Each database is filled in one transaction, and is marked as `restoring` until all four are done. So an interrupted
 * restore can be run again.
 */
export async function restore(
  parts: StopList,
  settings: Settings,
  file: string,
  erasureList?: string,
): Promise<{ at: string; erasures: number }> {
  const header = await checkBackup(file);
  for (const name of SUBGRAPH_NAMES)
    refuseNewerFormat(header.formats[name], await migrationsIn(migrationsFolder(name)));
  const secret = settings.secret ?? (await readStoredSecret(settings.data)) ?? header.keys?.secret;
  if (!secret) throw new OperatorError("This backup has no keys. Set AISLEWISE_SECRET to the secret of its server.");
  if (secretCheckOf(secret) !== header.secretCheck) {
    const secretSource = settings.secret ? "AISLEWISE_SECRET" : `The secret in ${settings.data}`;
    throw new OperatorError(
      `${secretSource} is another installation's. Restore into a new folder, without that secret.`,
    );
  }

  const keys = keyRing(secret);
  const erased = erasureList === undefined ? undefined : await readErasureList(erasureList, keys);

  const folder = parts.add(await lockDataFolder(settings.data));
  if (!settings.secret) await writePrivately(folder.path(SECRET_FILE), secret);
  const serverUrl = embedsPostgres(settings)
    ? parts.add(await startPostgresIn(folder, keys, console.error)).url
    : settings.databaseUrl;
  const clients = await perSubgraphInSequence(async (name) => {
    const url =
      settings.subgraphDatabase[name] ?? (await provisionDatabase(serverUrl ?? "", databaseName(settings, name), keys));
    return parts.add(await openConnection(url)).client;
  });

  const formats = await perSubgraphInSequence((name) => readFormat(clients[name]));
  const empty = SUBGRAPH_NAMES.filter((name) => formats[name].format === 0);
  const isResuming = Object.values(formats).some(({ restoring }) => restoring === header.id);
  if (empty.length < SUBGRAPH_NAMES.length && !isResuming)
    throw new OperatorError("These databases hold data already, and a restore replaces nothing. Give new ones.");

  const finishingSteps: (() => Promise<unknown>)[] = [];
  for (const name of empty) {
    await clients[name].query("BEGIN");
    await applyMigrations(clients[name], migrationsFolder(name), header.formats[name]);
    await clients[name].query("UPDATE _aislewise SET restoring = $1", [header.id]);
    finishingSteps.push(await beginLoading(clients[name]));
  }
  for await (const [name, chunk] of entriesIn(file)) if (empty.includes(name)) await loadChunk(clients[name], chunk);
  for (const finish of finishingSteps) await finish();
  for (const name of empty) await clients[name].query("COMMIT");
  const erasures = erased ? await queueLaterErasures(clients, keys, erased) : 0;

  for (const [name, contents] of Object.entries(header.files))
    await writePrivately(folder.path(name), contents.replace(/\n$/, ""));
  // Keep the folder's own encryption keys too. They may be newer than the backup's, and needed for other data.
  const encryptionKeys = new Set([...(await readEncryptionKeys(settings)), ...(header.keys?.encryptionKeys ?? [])]);
  if (settings.encryptionKeys.length === 0 && encryptionKeys.size > 0)
    await writePrivately(folder.path(ENCRYPTION_KEYS_FILE), [...encryptionKeys].join("\n"));
  for (const name of SUBGRAPH_NAMES) await clients[name].query("UPDATE _aislewise SET restoring = NULL");
  return { at: header.at, erasures };
}
