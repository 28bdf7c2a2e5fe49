import { readFileSync } from "node:fs";
import { link, mkdir, open, readFile, realpath, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { codeOf, messageOf, OperatorError } from "../errors/operator-error.ts";
import type { Stoppable } from "../runtime/tasks.ts";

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
