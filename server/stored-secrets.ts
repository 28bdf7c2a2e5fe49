// The secrets in the data folder, and the embedded PostgreSQL, whose password is derived from them.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { KeyRing } from "../platform/crypto/keys.ts";
import { randomSecret } from "../platform/crypto/secrets.ts";
import {
  type EmbeddedPostgres,
  runningPostgresUrl,
  startEmbeddedPostgres,
} from "../platform/database/embedded/server.ts";
import { messageOf, OperatorError } from "../platform/errors/operator-error.ts";
import type { DataFolder } from "../platform/files/data-folder.ts";
import { writePrivately } from "../platform/files/data-folder.ts";
import { encryptionKeyList, type Settings } from "./settings.ts";

export const SECRET_FILE = "secret";
export const ENCRYPTION_KEYS_FILE = "encryption-keys";

/**
 * Reads the installation's secret, or creates it at the first start. Without it, the data's keys cannot be decrypted.
 */
export async function readOrCreateSecret(folder: DataFolder): Promise<string> {
  const stored = await readStoredSecret(folder.path());
  if (stored !== undefined) return stored;
  const file = folder.path(SECRET_FILE);
  const secret = randomSecret();
  if (existsSync(folder.path("postgres", "cluster")))
    throw new OperatorError(
      `${file} is missing. Restore it, or set AISLEWISE_SECRET to the secret that this data was written with.`,
    );
  await writePrivately(file, secret);
  return secret;
}

export const readStoredSecret = (folder: string): Promise<string | undefined> =>
  readIfExists(resolve(folder, SECRET_FILE));

/** The encryption keys from the environment. If it has none, those from the data folder. */
export async function readEncryptionKeys({ data, encryptionKeys }: Settings): Promise<string[]> {
  if (encryptionKeys.length > 0) return encryptionKeys;
  const file = resolve(data, ENCRYPTION_KEYS_FILE);
  const listed = encryptionKeyList.safeParse(await readIfExists(file));
  if (!listed.success) throw new OperatorError(`${file} ${listed.error.issues[0]?.message}.`);
  return listed.data;
}

async function readIfExists(file: string): Promise<string | undefined> {
  if (!existsSync(file)) return undefined;
  const text = await readFile(file, "utf8").catch((error: unknown) => {
    throw new OperatorError(`Cannot read ${file}: ${messageOf(error)}.`);
  });
  return text.trim();
}

const superuserPassword = (keys: KeyRing): string => keys("database/superuser").export().toString("hex");

export function startPostgresIn(
  folder: DataFolder,
  keys: KeyRing,
  notice: (line: string) => void,
): Promise<EmbeddedPostgres> {
  return startEmbeddedPostgres({ folder: folder.path("postgres"), password: superuserPassword(keys), notice });
}

/** The URL of the embedded PostgreSQL that another process runs in this data folder. */
export function urlOfPostgresIn(folder: string, keys: KeyRing): Promise<string> {
  return runningPostgresUrl(resolve(folder, "postgres"), superuserPassword(keys));
}
