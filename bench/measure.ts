import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { SECOND } from "../platform/runtime/clock.ts";
import { packagePath } from "../platform/runtime/package-root.ts";
import { StopList } from "../platform/runtime/tasks.ts";

export const round = (value: number, places = 1): number => Number(value.toFixed(places));

export function percentile(values: readonly number[], share: number): number {
  return round(values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? Number.NaN);
}

export class Parts extends StopList {
  async folder(): Promise<string> {
    const folder = await mkdtemp(join(tmpdir(), "aislewise-bench-"));
    this.add({ stop: () => rm(folder, { recursive: true, force: true }) });
    return folder;
  }
}

/** Stops all that `work` has started, however it ends. */
export async function using<Result>(work: (parts: Parts) => Promise<Result>): Promise<Result> {
  const parts = new Parts();
  return work(parts).finally(() => parts.stop());
}

const REPORT_PEAK = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

/** Runs the built command, and gives its time and the most memory that it had. */
export async function runCommand(
  args: string[],
): Promise<{ status: unknown; stdout: string; stderr: string; seconds: number; megabytes: number }> {
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_PEAK, packagePath("dist/cli/main.js"), ...args]);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return {
    status,
    stdout,
    stderr,
    seconds: round((performance.now() - start) / SECOND),
    megabytes: Math.round(Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024),
  };
}
