import { readFileSync } from "node:fs";
import { link, mkdir, open, readFile, realpath, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { codeOf, messageOf, OperatorError } from "../errors/operator-error.ts";
import type { Stoppable } from "../runtime/tasks.ts";

export class FolderInUse extends OperatorError {}

export interface DataFolder extends Stoppable {
  path(...segments: string[]): string;
}

/** Creates the folder if necessary, and locks it against other Aislewise processes until `stop` is called. */
export async function lockDataFolder(folder: string): Promise<DataFolder> {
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

/** Writes a file that only its owner can read. The write is atomic, even if the power fails. */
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

/** What a lock file holds, as JSON. `startTime` is from `startTimeOf`. */
type LockContents = [pid?: number, startTime?: string, folder?: string];

/** Throws `FolderInUse` if a running process has the lock. Takes over a lock that a dead process has left. */
async function takeLock(file: string): Promise<void> {
  const folder = dirname(file);
  const claim = join(folder, `lock.claim.${process.pid}`);
  await writePrivately(claim, JSON.stringify([process.pid, startTimeOf(process.pid), folder]));
  try {
    // A hard link fails if the lock file exists. Otherwise the lock file appears with its whole contents at once.
    while (!(await link(claim, file).then(() => true, falseIfExists))) {
      const [pid, startTime, lockedFolder] = JSON.parse(await readFile(file, "utf8").catch(() => "[]")) as LockContents;
      // A lock file that was copied along with its folder does not lock the copy.
      if (pid && startTimeOf(pid) === startTime && lockedFolder && (await isSameFolder(lockedFolder, folder))) {
        throw new FolderInUse(`The data folder ${folder} is in use by another Aislewise (process ${pid}).`);
      }
      await rm(file, { force: true });
    }
  } finally {
    await rm(claim);
  }
}

function falseIfExists(error: unknown): false {
  if (codeOf(error) === "EEXIST") return false;
  throw error;
}

async function isSameFolder(a: string, b: string): Promise<boolean> {
  return (await realpath(a).catch(() => a)) === (await realpath(b));
}

/**
 * When a process started, which distinguishes it from a later process with the same id. Returns "unknown" where the
 * system does not say, and null if no such process is running.
 */
function startTimeOf(pid: number): string | null {
  try {
    if (process.platform !== "linux") return process.kill(pid, 0) && "unknown";
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    // "Z" is a zombie, which has exited. `fields[18]` is `starttime`, the 22nd field of the file.
    return state === "Z" ? null : (fields[18] ?? null);
  } catch (error) {
    return codeOf(error) === "EPERM" ? "unknown" : null;
  }
}
