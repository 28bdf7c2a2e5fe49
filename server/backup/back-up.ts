import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import type pg from "pg";
import { DEMO_FILES } from "../../demo/demo.ts";
import { type KeyRing, keyRing } from "../../platform/crypto/keys.ts";
import { Vault } from "../../platform/crypto/vault.ts";
import { openConnection } from "../../platform/database/connect.ts";
import { dump, snapshotTogether } from "../../platform/database/dump.ts";
import { readFormat } from "../../platform/database/format.ts";
import { roleUrl } from "../../platform/database/provision.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { FolderInUse, lockDataFolder } from "../../platform/files/data-folder.ts";
import { perSubgraphInSequence, SUBGRAPH_NAMES, type SubgraphName } from "../../platform/runtime/subgraph-names.ts";
import type { StopList } from "../../platform/runtime/tasks.ts";
import { databaseName, embedsPostgres, type Settings } from "../settings.ts";
import { readEncryptionKeys, readStoredSecret, startPostgresIn, urlOfPostgresIn } from "../stored-secrets.ts";
import { type Entry, type Header, secretCheckOf, writeBackup } from "./file.ts";

/**
 * Writes all four databases to a file, as they were at one instant. Works whether or not a server is running. Returns
 * the number of rows.
 */
export async function backUp(parts: StopList, settings: Settings, file: string, withKeys: boolean): Promise<number> {
  const secret = settings.secret ?? (await readStoredSecret(settings.data));
  if (!secret)
    throw new OperatorError(`${resolve(settings.data)} holds no secret. Give --data, or set AISLEWISE_SECRET.`);
  const keys = keyRing(secret);
  const encryptionKeys = await readEncryptionKeys(settings);
  const serverUrl = embedsPostgres(settings) ? await embeddedUrl(parts, settings.data, keys) : settings.databaseUrl;
  async function connect(name: SubgraphName): Promise<pg.Client> {
    const url = settings.subgraphDatabase[name] ?? roleUrl(serverUrl ?? "", databaseName(settings, name), keys);
    return parts.add(await openConnection(url)).client;
  }

  const readers = await perSubgraphInSequence(connect);
  for (const name of SUBGRAPH_NAMES)
    if ((await readFormat(readers[name])).format === 0)
      throw new OperatorError(`The database of ${name} holds no data.`);
  // Writes are briefly blocked in every database but the store's, so that no scan or till has to wait.
  const writeBlockers = await Promise.all(SUBGRAPH_NAMES.filter((name) => name !== "store").map(connect));
  await snapshotTogether(Object.values(readers), writeBlockers);

  // Check that the keys can decrypt the data. Otherwise a missing key would be noticed only when the backup is needed.
  const sample = await readers.identity.query<{ sealed: string }>(
    'SELECT "sealedRootKey" AS sealed FROM "Authority" WHERE "sealedRootKey" IS NOT NULL',
  );
  for (const { sealed } of sample.rows) new Vault(keys, encryptionKeys).open(sealed, "");

  const files: Header["files"] = {};
  for (const name of DEMO_FILES)
    if (existsSync(resolve(settings.data, name))) files[name] = await readFile(resolve(settings.data, name), "utf8");
  const header = {
    id: randomUUID(),
    at: new Date().toISOString(),
    formats: await perSubgraphInSequence((name) => readFormat(readers[name])),
    secretCheck: secretCheckOf(secret),
    keys: withKeys ? { secret, encryptionKeys } : undefined,
    files,
  };

  let rows = 0;
  async function* entries(): AsyncGenerator<Entry> {
    for (const name of SUBGRAPH_NAMES) {
      for await (const chunk of dump(readers[name])) {
        rows += "rows" in chunk ? chunk.rows.length : 0;
        yield [name, chunk];
      }
    }
  }
  await writeBackup(file, header, entries());
  return rows;
}

/**
 * The URL of the embedded PostgreSQL. If no server is running on the data folder, PostgreSQL is started just for the
 * backup.
 */
async function embeddedUrl(parts: StopList, data: string, keys: KeyRing): Promise<string> {
  if (!existsSync(resolve(data, "postgres", "cluster")))
    throw new OperatorError(`${resolve(data)} holds no database. Give --data or --database-url.`);
  try {
    return parts.add(await startPostgresIn(parts.add(await lockDataFolder(data)), keys, console.error)).url;
  } catch (error) {
    if (error instanceof FolderInUse) return urlOfPostgresIn(data, keys);
    throw error;
  }
}
