import { keyRing } from "../../platform/crypto/keys.ts";
import { openConnection } from "../../platform/database/connect.ts";
import { beginLoading, load } from "../../platform/database/dump.ts";
import { migrationsFolder, readFormat, refuseNewer } from "../../platform/database/format.ts";
import { applyMigrations, migrationsIn } from "../../platform/database/migrate.ts";
import { provisionDatabase } from "../../platform/database/provision.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { holdDataFolder, writePrivately } from "../../platform/files/data-folder.ts";
import { eachSubgraph, SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import type { StopList } from "../../platform/runtime/tasks.ts";
import { databaseName, embedsPostgres, type Settings } from "../settings.ts";
import { ENCRYPTION_KEYS_FILE, encryptionKeysIn, postgresIn, SECRET_FILE, storedSecret } from "../stored-secrets.ts";
import { queueLaterErasures, readErasureList } from "./erasures.ts";
import { checkBackup, checkOf, entriesIn } from "./file.ts";

/**
 * Fills four empty databases as the backup's own release had them. The next start migrates them, like any older data.
 * Each is filled in one transaction, and stays marked until all are, so a restore that was cut short can be run again.
 */
export async function restore(
  parts: StopList,
  settings: Settings,
  file: string,
  erasureList?: string,
): Promise<{ at: string; erasures: number }> {
  const header = await checkBackup(file);
  for (const name of SUBGRAPH_NAMES) refuseNewer(header.formats[name], await migrationsIn(migrationsFolder(name)));
  const secret = settings.secret ?? (await storedSecret(settings.data)) ?? header.keys?.secret;
  if (!secret) throw new OperatorError("This backup has no keys. Set AISLEWISE_SECRET to the secret of its server.");
  if (checkOf(secret) !== header.secretCheck) {
    const given = settings.secret ? "AISLEWISE_SECRET" : `The secret in ${settings.data}`;
    throw new OperatorError(`${given} is another installation's. Restore into a new folder, without that secret.`);
  }

  const keys = keyRing(secret);
  const erased = erasureList === undefined ? undefined : await readErasureList(erasureList, keys);

  const folder = parts.add(await holdDataFolder(settings.data));
  if (!settings.secret) await writePrivately(folder.path(SECRET_FILE), secret);
  const serverUrl = embedsPostgres(settings)
    ? parts.add(await postgresIn(folder, keys, console.error)).url
    : settings.databaseUrl;
  const clients = await eachSubgraph(async (name) => {
    const url =
      settings.subgraphDatabase[name] ?? (await provisionDatabase(serverUrl ?? "", databaseName(settings, name), keys));
    return parts.add(await openConnection(url)).client;
  });

  const found = await eachSubgraph((name) => readFormat(clients[name]));
  const empty = SUBGRAPH_NAMES.filter((name) => found[name].format === 0);
  if (empty.length < SUBGRAPH_NAMES.length && !Object.values(found).some(({ restoring }) => restoring === header.id))
    throw new OperatorError("These databases hold data already, and a restore replaces nothing. Give new ones.");

  const finishing: (() => Promise<unknown>)[] = [];
  for (const name of empty) {
    await clients[name].query("BEGIN");
    await applyMigrations(clients[name], migrationsFolder(name), header.formats[name]);
    await clients[name].query("UPDATE _aislewise SET restoring = $1", [header.id]);
    finishing.push(await beginLoading(clients[name]));
  }
  for await (const [name, piece] of entriesIn(file)) if (empty.includes(name)) await load(clients[name], piece);
  for (const finish of finishing) await finish();
  for (const name of empty) await clients[name].query("COMMIT");
  const erasures = erased ? await queueLaterErasures(clients, keys, erased) : 0;

  for (const [name, contents] of Object.entries(header.files))
    await writePrivately(folder.path(name), contents.replace(/\n$/, ""));
  // The folder's own keys may be newer than the backup's, and needed for other data.
  const encryptionKeys = new Set([...(await encryptionKeysIn(settings)), ...(header.keys?.encryptionKeys ?? [])]);
  if (settings.encryptionKeys.length === 0 && encryptionKeys.size > 0)
    await writePrivately(folder.path(ENCRYPTION_KEYS_FILE), [...encryptionKeys].join("\n"));
  for (const name of SUBGRAPH_NAMES) await clients[name].query("UPDATE _aislewise SET restoring = NULL");
  return { at: header.at, erasures };
}
