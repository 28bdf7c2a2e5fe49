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
import { FolderInUse, holdDataFolder } from "../../platform/files/data-folder.ts";
import { eachSubgraph, SUBGRAPH_NAMES, type SubgraphName } from "../../platform/runtime/subgraph-names.ts";
import type { StopList } from "../../platform/runtime/tasks.ts";
import { databaseName, embedsPostgres, type Settings } from "../settings.ts";
import { encryptionKeysIn, postgresIn, postgresRunningIn, storedSecret } from "../stored-secrets.ts";
import { checkOf, type Entry, type Header, writeBackup } from "./file.ts";

/** Writes all four databases as they were at one instant, whether or not a server is running. Gives the number of rows. */
export async function backUp(parts: StopList, settings: Settings, file: string, withKeys: boolean): Promise<number> {
  const secret = settings.secret ?? (await storedSecret(settings.data));
  if (!secret)
    throw new OperatorError(`${resolve(settings.data)} holds no secret. Give --data, or set AISLEWISE_SECRET.`);
  const keys = keyRing(secret);
  const encryptionKeys = await encryptionKeysIn(settings);
  const serverUrl = embedsPostgres(settings) ? await embeddedUrl(parts, settings.data, keys) : settings.databaseUrl;
  const connect = async (name: SubgraphName): Promise<pg.Client> =>
    parts.add(
      await openConnection(
        settings.subgraphDatabase[name] ?? roleUrl(serverUrl ?? "", databaseName(settings, name), keys),
      ),
    ).client;

  const readers = await eachSubgraph(connect);
  for (const name of SUBGRAPH_NAMES)
    if ((await readFormat(readers[name])).format === 0)
      throw new OperatorError(`The database of ${name} holds no data.`);
  // The store is the one that goes on writing, so that no scan or till waits.
  const stillers = await Promise.all(SUBGRAPH_NAMES.filter((name) => name !== "store").map(connect));
  await snapshotTogether(Object.values(readers), stillers);

  // A backup that lacks a key would be found worthless only on the day that it is needed.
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
    formats: await eachSubgraph((name) => readFormat(readers[name])),
    secretCheck: checkOf(secret),
    keys: withKeys ? { secret, encryptionKeys } : undefined,
    files,
  };

  let rows = 0;
  async function* entries(): AsyncGenerator<Entry> {
    for (const name of SUBGRAPH_NAMES) {
      for await (const piece of dump(readers[name])) {
        rows += "rows" in piece ? piece.rows.length : 0;
        yield [name, piece];
      }
    }
  }
  await writeBackup(file, header, entries());
  return rows;
}

/** That of the running server, or else one that runs for the backup alone. */
async function embeddedUrl(parts: StopList, data: string, keys: KeyRing): Promise<string> {
  if (!existsSync(resolve(data, "postgres", "cluster")))
    throw new OperatorError(`${resolve(data)} holds no database. Give --data or --database-url.`);
  try {
    return parts.add(await postgresIn(parts.add(await holdDataFolder(data)), keys, console.error)).url;
  } catch (error) {
    if (error instanceof FolderInUse) return postgresRunningIn(data, keys);
    throw error;
  }
}
