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

/** The installation's secret, made at the first start. Without it the data's keys cannot be opened. */
export async function secretIn(folder: DataFolder): Promise<string> {
  const stored = await storedSecret(folder.path());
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

export const storedSecret = (folder: string): Promise<string | undefined> => textOf(resolve(folder, SECRET_FILE));

/** Those of the environment, or else of the folder. */
export async function encryptionKeysIn({ data, encryptionKeys }: Settings): Promise<string[]> {
  if (encryptionKeys.length > 0) return encryptionKeys;
  const file = resolve(data, ENCRYPTION_KEYS_FILE);
  const listed = encryptionKeyList.safeParse(await textOf(file));
  if (!listed.success) throw new OperatorError(`${file} ${listed.error.issues[0]?.message}.`);
  return listed.data;
}

async function textOf(file: string): Promise<string | undefined> {
  if (!existsSync(file)) return undefined;
  const text = await readFile(file, "utf8").catch((error: unknown) => {
    throw new OperatorError(`Cannot read ${file}: ${messageOf(error)}.`);
  });
  return text.trim();
}

const passwordFrom = (keys: KeyRing): string => keys("database/superuser").export().toString("hex");

export function postgresIn(
  folder: DataFolder,
  keys: KeyRing,
  notice: (line: string) => void,
): Promise<EmbeddedPostgres> {
  return startEmbeddedPostgres({ folder: folder.path("postgres"), password: passwordFrom(keys), notice });
}

/** The URL of the PostgreSQL that the folder's holder runs. */
export function postgresRunningIn(folder: string, keys: KeyRing): Promise<string> {
  return runningPostgresUrl(resolve(folder, "postgres"), passwordFrom(keys));
}
