// Measures the loop, from a scan to an outside partner's offer on the phone. The baseline, called the floor, is the
// rate that the database alone can reach.
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { SECOND } from "../platform/runtime/clock.ts";
import type { Installation } from "./installation.ts";
import { median, percentile, progress, round, throughput } from "./measure.ts";
import type { Loop } from "./phones.ts";

const P99_LIMIT_MS = 250;
const FLOOR_LANES = 16;
const SEARCH_SECONDS = 4;
const STEADY_SECONDS = 15;

export interface Trial {
  perSecond: number;
  p50Ms: number;
  p99Ms: number;
  lost: number;
  /** Whether the trial ran to its end, lost no loop, and stayed within the p99 limit. */
  passed: boolean;
}

/** Starts loops at a fixed rate, whether or not earlier loops have ended. Each is timed from its scheduled start. */
export async function trial(loop: Loop, perSecond: number, seconds: number, stopsOnFailure = true): Promise<Trial> {
  const start = performance.now();
  const planned = Math.round(perSecond * seconds);
  const times = [] as number[];
  const running = new Set<Promise<unknown>>();
  let begun = 0;
  let late = 0;
  let lost = 0;
  let failure = undefined as unknown;
  // If more than 1% of the planned loops are late, the trial has already failed.
  while (begun < planned && !failure && !(stopsOnFailure && late > planned / 100)) {
    const due = start + (begun * SECOND) / perSecond;
    if (due > performance.now()) await sleep(due - performance.now());
    if (due > performance.now()) continue;
    begun++;
    const run = loop()
      .then((ending) => {
        const time = ending === "arrived" ? performance.now() - due : Number.POSITIVE_INFINITY;
        times.push(time);
        late += Number(time >= P99_LIMIT_MS);
        lost += Number(ending === "lost");
      })
      .catch((error: unknown) => (failure = error))
      .finally(() => running.delete(run));
    running.add(run);
  }
  await Promise.all(running);
  if (failure) throw failure;
  const p99Ms = percentile(times, 0.99);
  return {
    perSecond,
    p50Ms: median(times),
    p99Ms,
    lost,
    passed: begun === planned && lost === 0 && p99Ms < P99_LIMIT_MS,
  };
}

/** The floor: loops per second for a plain database client that makes two durable one-row commits for each loop. */
async function floorOf({ databaseUrl }: Installation): Promise<number> {
  const clients = Array.from({ length: FLOOR_LANES }, () => new pg.Client(databaseUrl));
  await Promise.all(clients.map((client) => client.connect()));
  await clients[0]?.query("CREATE TABLE IF NOT EXISTS floor (id bigserial PRIMARY KEY, body text)");
  async function twoCommits(lane: number): Promise<void> {
    for (const body of ["intent", "offer"])
      await clients[lane]?.query({ name: "floor", text: "INSERT INTO floor (body) VALUES ($1)", values: [body] });
  }
  await throughput(FLOOR_LANES, 0.5, twoCommits);
  return throughput(FLOOR_LANES, 2, twoCommits).finally(() => Promise.all(clients.map((client) => client.end())));
}

/**
 * Searches for the highest rate with short trials, and then lowers it until a long trial passes. The floor is measured
 * before, between and after these steps.
 */
export async function loopFigures(installation: Installation, loop: Loop): Promise<object> {
  const floors = [await floorOf(installation)];
  const unthrottledRate = await throughput(64, 10, loop);
  let lost = 0;
  async function attempt(perSecond: number, seconds: number): Promise<Trial> {
    const result = await trial(loop, Math.round(perSecond), seconds);
    progress(`${result.perSecond} loops a second for ${seconds} s: p99 ${result.p99Ms} ms`);
    lost += result.lost;
    return result;
  }

  let low = unthrottledRate / 2;
  let high = unthrottledRate * 1.6;
  for (let step = 0; step < 4; step++) {
    const rate = (low + high) / 2;
    if ((await attempt(rate, SEARCH_SECONDS)).passed) low = rate;
    else high = rate;
  }
  floors.push(await floorOf(installation));
  let steady = await attempt(low, STEADY_SECONDS);
  for (let step = 1; step <= 5 && !steady.passed; step++)
    steady = await attempt(steady.perSecond * (1 - 0.05 * step), STEADY_SECONDS);
  floors.push(await floorOf(installation));

  const before = await installation.metrics();
  const atHalfRate = await trial(loop, Math.round(steady.perSecond / 2), SEARCH_SECONDS, false);
  const cpu = (await installation.metrics())("process_cpu_seconds_total") - before("process_cpu_seconds_total");
  const floorPerSecond = Math.round(median(floors));
  const perSecond = steady.passed ? steady.perSecond : 0;
  return {
    perSecond,
    floorPerSecond,
    shareOfFloor: round(perSecond / floorPerSecond, 3),
    p50Ms: steady.p50Ms,
    p99Ms: steady.p99Ms,
    lost: lost + atHalfRate.lost,
    atHalfThatRate: {
      p50Ms: atHalfRate.p50Ms,
      p99Ms: atHalfRate.p99Ms,
      serverCpuMs: round((cpu * SECOND) / (atHalfRate.perSecond * SEARCH_SECONDS), 2),
    },
  };
}
