// Measures the memory that 10,000 subscribed phones use on a new server, and whether they slow down other shoppers'
// loops.
import { using } from "../platform/runtime/tasks.ts";
import type { Installation } from "./installation.ts";
import { trial } from "./loop.ts";
import { round } from "./measure.ts";
import { connectPhones, type Loop } from "./phones.ts";

const COUNT = 10_000;
const PER_SECOND = 100;
const SECONDS = 4;

export async function socketFigures(installation: Installation, loop: Loop, firstShopper: number): Promise<object> {
  async function costOfLoop(): Promise<{ p50Ms: number; operations: number }> {
    const operations = async (): Promise<number> => (await installation.metrics())("aislewise_request_seconds_count");
    const before = await operations();
    const { p50Ms } = await trial(loop, PER_SECOND, SECONDS, false);
    return { p50Ms, operations: round(((await operations()) - before) / (PER_SECOND * SECONDS), 2) };
  }

  const loopAlone = await costOfLoop();
  const before = await installation.memory();
  return using(async (parts) => {
    const { length: count } = await connectPhones(parts, installation, firstShopper, COUNT);
    const after = await installation.memory();
    const residentKb = round((after.resident - before.resident) / count / 1000);
    const heapKb = round((after.heap - before.heap) / count / 1000);
    return {
      count,
      kbEach: Math.max(residentKb, heapKb),
      residentKb,
      heapKb,
      loopAlone,
      loopAmongThem: await costOfLoop(),
    };
  });
}
