import { execFileSync } from "node:child_process";
import { readFile, readlink, realpath, rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, OperatorError } from "../../errors/operator-error.ts";
import { SECOND } from "../../runtime/clock.ts";

const SHUTDOWN_TIMEOUT = 60 * SECOND;

/**
 * Shuts down a PostgreSQL server that a killed Aislewise left running on this cluster. The caller has locked the data
 * folder, so no running Aislewise is using that server.
 */
export async function stopLeftoverServer(cluster: string): Promise<void> {
  const lockFile = join(cluster, "postmaster.pid");
  const pid = Number.parseInt(await readFile(lockFile, "utf8").catch(() => ""), 10);
  if (pid > 0 && (await servesCluster(pid, cluster))) {
    process.kill(pid, "SIGINT");
    const deadline = Date.now() + SHUTDOWN_TIMEOUT;
    while (await servesCluster(pid, cluster)) {
      if (Date.now() > deadline) throw new OperatorError(`An earlier PostgreSQL (process ${pid}) does not shut down.`);
      await sleep(50);
    }
  }
  // The lock file is normally kept. It names the shared memory of a killed server's child processes, which tells
  // PostgreSQL to wait for them. It is deleted only if it has no process id, or if another program now has that id.
  // PostgreSQL would mistake that program for a running server.
  if (!(pid > 0) || isAlive(pid)) await rm(lockFile, { force: true });
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/**
 * Whether this process is the PostgreSQL server of this cluster. The process id in a lock file may now belong to
 * another program. In a copied folder, it may belong to the server of the original folder.
 */
async function servesCluster(pid: number, cluster: string): Promise<boolean> {
  try {
    if (process.platform !== "linux") {
      return execFileSync("ps", ["-o", "command=", "-p", String(pid)], { encoding: "utf8" }).includes(cluster);
    }
    const program = await readFile(`/proc/${pid}/comm`, "utf8");
    return program.trim() === "postgres" && (await readlink(`/proc/${pid}/cwd`)) === (await realpath(cluster));
  } catch {
    return false;
  }
}
