// Looks for leaks: ten minutes of loops at a steady rate, while other phones keep connecting and disconnecting.
import { MINUTE, SECOND } from "../platform/runtime/clock.ts";
import { using } from "../platform/runtime/tasks.ts";
import { USUAL_SIZE } from "./fill.ts";
import { trial } from "./loop.ts";
import { progress, round } from "./measure.ts";
import { connectPhones, waitUntil } from "./phones.ts";
import { openShop, PHONES, prepareShop } from "./shop.ts";

const MINUTES = 10;
const PER_SECOND = 100;
const SHORT_STAY_PHONES = 200;
const STAY_SECONDS = 10;

export function soakBenchmark(): Promise<object> {
  return using(async (parts) => {
    const shop = await prepareShop(parts, USUAL_SIZE);
    const { installation } = shop;
    const gauges = ["sockets_open", "subscriptions_open", "store_listeners"];
    async function readGauges(): Promise<number[]> {
      const metric = await installation.metrics();
      return gauges.map((name) => metric(`aislewise_${name}`));
    }
    // The demo's brand agents stay connected, so their connections are part of the idle baseline.
    await waitUntil(async () => (await readGauges()).every((count) => count > 0));
    await installation.memory();
    const idle = await readGauges();

    const heapMb = [] as number[];
    const residentMb = [] as number[];
    let loops = 0;
    let lost = 0;
    await using(async (load) => {
      const loop = await openShop(load, shop);
      for (let minute = 1; minute <= MINUTES; minute++) {
        for (let stay = 0; stay < MINUTE / SECOND / STAY_SECONDS; stay++) {
          const passing = using(async (shortStayParts) => {
            const steady = trial(loop, PER_SECOND, STAY_SECONDS, false);
            await connectPhones(shortStayParts, installation, PHONES + stay * SHORT_STAY_PHONES, SHORT_STAY_PHONES);
            return steady;
          });
          lost += (await passing).lost;
          loops += PER_SECOND * STAY_SECONDS;
          await waitUntil(async () => ((await readGauges())[2] ?? 0) <= (idle[2] ?? 0) + PHONES + 1);
        }
        const { heap, resident } = await installation.memory();
        heapMb.push(round(heap / 1e6));
        residentMb.push(round(resident / 1e6));
        progress(`minute ${minute}: ${heapMb.at(-1)} MB of heap`);
      }
    });
    await installation.memory();
    const left = Object.fromEntries((await readGauges()).map((count, at) => [gauges[at], count - (idle[at] ?? 0)]));
    return { minutes: MINUTES, loops, lost, heapMb, residentMb, left };
  });
}
