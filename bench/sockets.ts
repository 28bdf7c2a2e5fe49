// What 10,000 subscribed phones cost a fresh server, in memory and in the work of an offer to someone else.
import { using } from "../platform/runtime/tasks.ts";
import type { Chain } from "./installation.ts";
import { trial } from "./loop.ts";
import { round } from "./measure.ts";
import { connectPhones, type Loop } from "./phones.ts";

const COUNT = 10_000;
const PER_SECOND = 100;
const SECONDS = 4;

export async function socketFigures(chain: Chain, loop: Loop, firstShopper: number): Promise<object> {
  async function costOfLoop(): Promise<{ p50Ms: number; operations: number }> {
    const operations = async (): Promise<number> => (await chain.metrics())("aislewise_request_seconds_count");
    const before = await operations();
    const { p50Ms } = await trial(loop, PER_SECOND, SECONDS, false);
    return { p50Ms, operations: round(((await operations()) - before) / (PER_SECOND * SECONDS), 2) };
  }

  const loopAlone = await costOfLoop();
  const before = await chain.memory();
  return using(async (parts) => {
    const { length: count } = await connectPhones(parts, chain, firstShopper, COUNT);
    const after = await chain.memory();
    const [residentKb = 0, heapKb = 0] = (["resident", "heap"] as const).map((kind) =>
      round((after[kind] - before[kind]) / count / 1000),
    );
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
