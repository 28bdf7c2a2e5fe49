import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SECOND } from "../platform/runtime/clock.ts";
import { packagePath } from "../platform/runtime/package-root.ts";

export const round = (value: number, places = 1): number => Number(value.toFixed(places));

export function percentile(values: readonly number[], share: number): number {
  return round(values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? Number.NaN, 2);
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export function progress(doing: string): void {
  console.error(`${Math.round(performance.now() / SECOND)} s: ${doing}`);
}

/**
 * Completed calls of `work` per second, with `lanes` concurrent callers that each call again as soon as they finish.
 */
export async function throughput(
  lanes: number,
  seconds: number,
  work: (lane: number) => Promise<unknown>,
): Promise<number> {
  const start = performance.now();
  let done = 0;
  await Promise.all(
    Array.from({ length: lanes }, async (_, lane) => {
      for (; performance.now() - start < seconds * SECOND; done++) await work(lane);
    }),
  );
  return done / ((performance.now() - start) / SECOND);
}

/** Calls `work` `count` times in sequence, and returns its latency. The first fifth of the calls are warm-up. */
export async function measureLatency(
  count: number,
  work: () => Promise<unknown>,
): Promise<{ p50Ms: number; p99Ms: number }> {
  const times: number[] = [];
  while (times.length < count) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  const warm = times.slice(count / 5);
  return { p50Ms: median(warm), p99Ms: percentile(warm, 0.99) };
}

const REPORT_PEAK = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

/** Runs the built `aislewise` command. Returns its output, its duration and its peak memory use. */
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
