// Temporary folders and processes for tests, benchmarks and scripts. Stopping the `StopList` removes them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { StopList, Stoppable } from "../platform/runtime/tasks.ts";

export async function scratchFolder(parts: StopList): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "aislewise-scratch-"));
  parts.add({ stop: () => rm(folder, { recursive: true, force: true }) });
  return folder;
}

export interface Program extends Stoppable {
  origin: string;
  pid: number;
}

/** Runs a server under Node.js, and waits until it prints where it listens. */
export async function startProgram(parts: StopList, args: string[], env: NodeJS.ProcessEnv = {}): Promise<Program> {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const { stop } = parts.add({
    async stop() {
      child.kill();
      await exited;
    },
  });
  const origin = /http:\/\/[\d.:]+/.exec(String(await Promise.race([once(child.stdout, "data"), exited])))?.[0];
  if (!origin || !child.pid) throw new Error(`${args.join(" ")} did not start.`);
  return { origin, pid: child.pid, stop };
}
