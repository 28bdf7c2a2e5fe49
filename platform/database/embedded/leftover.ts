import { execFileSync } from "node:child_process";
import { readFile, readlink, realpath, rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, OperatorError } from "../../errors/operator-error.ts";
import { SECOND } from "../../runtime/clock.ts";

const SHUTDOWN_TIMEOUT = 60 * SECOND;

/**
 * Shuts down a server that a killed Aislewise left running on this cluster. The caller holds
 * the data folder, so no live Aislewise is using that server.
 */
export async function stopLeftover(cluster: string): Promise<void> {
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
  // The file also names the shared memory of a killed server's children, by which PostgreSQL knows to wait for them.
  // It is cleared only when its number is now another program's, which PostgreSQL would take for a live server.
  if (!(pid > 0) || isAlive(pid)) await rm(lockFile, { force: true });
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** The number in a lock file may be another program's by now, or, in a copied folder, the original's server. */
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
