// Ten minutes of steady loops, while other phones keep coming and going.
import { MINUTE, SECOND } from "../platform/runtime/clock.ts";
import { using } from "../platform/runtime/tasks.ts";
import { USUAL_SIZE } from "./fill.ts";
import { trial } from "./loop.ts";
import { progress, round } from "./measure.ts";
import { connectPhones, until } from "./phones.ts";
import { openShop, PHONES, stockShop } from "./shop.ts";

const MINUTES = 10;
const PER_SECOND = 100;
const PASSERS_BY = 200;
const STAY_SECONDS = 10;

export function soakBenchmark(): Promise<object> {
  return using(async (parts) => {
    const shop = await stockShop(parts, USUAL_SIZE);
    const { chain } = shop;
    const gauges = ["sockets_open", "subscriptions_open", "store_listeners"];
    async function open(): Promise<number[]> {
      const metric = await chain.metrics();
      return gauges.map((name) => metric(`aislewise_${name}`));
    }
    // The demo's own brands have agents, which stay.
    await until(async () => (await open()).every((count) => count > 0));
    await chain.memory();
    const idle = await open();

    const heapMb = [] as number[];
    const residentMb = [] as number[];
    let loops = 0;
    let lost = 0;
    await using(async (load) => {
      const loop = await openShop(load, shop);
      for (let minute = 1; minute <= MINUTES; minute++) {
        for (let stay = 0; stay < MINUTE / SECOND / STAY_SECONDS; stay++) {
          const passing = using(async (passers) => {
            const steady = trial(loop, PER_SECOND, STAY_SECONDS, false);
            await connectPhones(passers, chain, PHONES + stay * PASSERS_BY, PASSERS_BY);
            return steady;
          });
          lost += (await passing).lost;
          loops += PER_SECOND * STAY_SECONDS;
          await until(async () => ((await open())[2] ?? 0) <= (idle[2] ?? 0) + PHONES + 1);
        }
        const { heap, resident } = await chain.memory();
        heapMb.push(round(heap / 1e6));
        residentMb.push(round(resident / 1e6));
        progress(`minute ${minute}: ${heapMb.at(-1)} MB of heap`);
      }
    });
    await chain.memory();
    const left = Object.fromEntries((await open()).map((count, at) => [gauges[at], count - (idle[at] ?? 0)]));
    return { minutes: MINUTES, loops, lost, heapMb, residentMb, left };
  });
}
