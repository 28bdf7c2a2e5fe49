// From a scan to an outside partner's offer on the phone. docs/performance.md has the method.
import { SECOND } from "../platform/runtime/clock.ts";
import { startDemo } from "../scripts/scratch-demo.ts";
import { startBrand } from "./brand.ts";
import { percentile, round, using } from "./measure.ts";
import { type Loop, startPhone } from "./phone.ts";

const PHONES = 8;
const PRODUCTS = 10_000;
const WARM_UP = 10 * SECOND;
const MEASURED = 15 * SECOND;

interface Figures {
  phones: number;
  perSecond: number;
  p50Ms: number;
  p99Ms: number;
  lost: number;
}

/** Each phone scans again as soon as its offer has come. */
async function measure(phones: readonly Loop[], duration: number): Promise<Figures> {
  const results: (number | null)[] = [];
  const start = performance.now();
  await Promise.all(
    phones.map(async (loop) => {
      while (performance.now() - start < duration) results.push(await loop());
    }),
  );
  const seconds = (performance.now() - start) / SECOND;
  const times = results.filter((time) => time !== null);
  return {
    phones: phones.length,
    perSecond: round(times.length / seconds),
    p50Ms: percentile(times, 0.5),
    p99Ms: percentile(times, 0.99),
    lost: results.length - times.length,
  };
}

export function loopBenchmark(): Promise<object> {
  return using(async (parts) => {
    const demo = await startDemo(parts, ["--scans-per-minute", "60000"]);
    const gtins = await startBrand(parts, demo, PRODUCTS);
    const phones = await Promise.all(Array.from({ length: PHONES }, () => startPhone(parts, demo, gtins)));
    console.error("Measuring…");
    await measure(phones, WARM_UP);
    return { loopAlone: await measure(phones.slice(0, 1), MEASURED), loop: await measure(phones, MEASURED) };
  });
}
