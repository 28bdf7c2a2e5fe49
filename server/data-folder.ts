import { existsSync, readFileSync } from "node:fs";
import { link, mkdir, open, readFile, realpath, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { KeyRing } from "../platform/crypto/keys.ts";
import { randomSecret } from "../platform/crypto/secrets.ts";
import {
  type EmbeddedPostgres,
  runningPostgresUrl,
  startEmbeddedPostgres,
} from "../platform/database/embedded/server.ts";
import { codeOf, messageOf, OperatorError } from "../platform/errors/operator-error.ts";
import type { Stoppable } from "../platform/runtime/tasks.ts";
import { encryptionKeyList, type Settings } from "./settings.ts";

export const SECRET_FILE = "secret";
export const ENCRYPTION_KEYS_FILE = "encryption-keys";

export class FolderInUse extends OperatorError {}

export interface DataFolder extends Stoppable {
  path(...segments: string[]): string;
}

/** Makes the folder if need be, and holds it against other Aislewise processes until it is stopped. */
export async function holdDataFolder(folder: string): Promise<DataFolder> {
  const path = (...segments: string[]): string => resolve(folder, ...segments);
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await takeLock(path("lock"));
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    throw new OperatorError(`Cannot use the data folder ${path()}: ${messageOf(error)}.`);
  }
  return { path, stop: () => rm(path("lock"), { force: true }) };
}

/** The installation's secret, made at the first start. Without it the data's keys cannot be opened. */
export async function secretIn(folder: DataFolder): Promise<string> {
  const stored = await storedSecret(folder.path());
  if (stored !== undefined) return stored;
  const [file, secret] = [folder.path(SECRET_FILE), randomSecret()];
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

/** Writes a file that only its owner can read. It appears whole or not at all, also after a power cut. */
export async function writePrivately(file: string, contents: string): Promise<void> {
  const draft = `${file}.${process.pid}`;
  const handle = await open(draft, "w", 0o600);
  try {
    await handle.writeFile(`${contents}\n`);
    await handle.sync();
  } finally {
    await handle.close();
  }
  await rename(draft, file);
}

async function takeLock(file: string): Promise<void> {
  const folder = dirname(file);
  const claim = join(folder, `lock.claim.${process.pid}`);
  await writePrivately(claim, JSON.stringify([process.pid, startOf(process.pid), folder]));
  try {
    // Linking fails if the name is taken, and shows the contents at once.
    while (!(await link(claim, file).then(() => true, unlessTaken))) {
      const [pid, start, heldFolder] = JSON.parse(await readFile(file, "utf8").catch(() => "[]")) as [
        number?,
        string?,
        string?,
      ];
      // A lock that was copied along with its folder holds nothing.
      if (pid && startOf(pid) === start && heldFolder && (await isSameFolder(heldFolder, folder))) {
        throw new FolderInUse(`The data folder ${folder} is in use by another Aislewise (process ${pid}).`);
      }
      await rm(file, { force: true });
    }
  } finally {
    await rm(claim);
  }
}

function unlessTaken(error: unknown): false {
  if (codeOf(error) === "EEXIST") return false;
  throw error;
}

async function isSameFolder(a: string, b: string): Promise<boolean> {
  return (await realpath(a).catch(() => a)) === (await realpath(b));
}

/** Tells a live process from a later one with the same id, where the system can. Null when there is none. */
function startOf(pid: number): string | null {
  try {
    if (process.platform !== "linux") return process.kill(pid, 0) && "unknown";
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return state === "Z" ? null : (fields[18] ?? null);
  } catch (error) {
    return codeOf(error) === "EPERM" ? "unknown" : null;
  }
}
