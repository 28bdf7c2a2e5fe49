// The main benchmark. Everything that it compares is measured alternately, on the same machine and in the same run.
import { using } from "../platform/runtime/tasks.ts";
import { USUAL_SIZE } from "./fill.ts";
import { gatewayFigures } from "./gateways.ts";
import { httpClientFor } from "./http-client.ts";
import { loopFigures, trial } from "./loop.ts";
import { median, progress, round, throughput } from "./measure.ts";
import type { Loop } from "./phones.ts";
import { openShop, PHONES, prepareShop } from "./shop.ts";
import { socketFigures } from "./sockets.ts";
import { grantFigures, tillFigures } from "./till.ts";

const TEN_TIMES = { products: 1_000_000, shoppers: 100_000, campaigns: 10_000, events: 1_000_000 };
const GROWTH_RATE = 50;

export function speedBenchmark(): Promise<object> {
  return using(async (parts) => {
    progress("filling an installation");
    const usual = await prepareShop(parts, USUAL_SIZE);
    progress("comparing gateways");
    const gateway = await gatewayFigures(usual.installation);
    progress("the till and a grant");
    const call = httpClientFor(parts, usual.installation.url);
    const till = await tillFigures(usual.installation, call);
    const grant = await grantFigures(usual.brand, call);
    progress("the loop");
    const usualLoop = await openShop(parts, usual);
    const loop = await loopFigures(usual.installation, usualLoop);

    progress("filling an installation of ten times the size");
    const large = await prepareShop(parts, TEN_TIMES);
    const largeLoop = await openShop(parts, large);
    progress("comparing the two");
    const growth = await growthFigures(usualLoop, largeLoop);
    progress("connecting phones");
    return { gateway, loop, growth, sockets: await socketFigures(large.installation, largeLoop, PHONES), till, grant };
  });
}

async function growthFigures(usual: Loop, large: Loop): Promise<object> {
  await throughput(16, 8, large);
  const ofUsual = [] as number[];
  const ofLarge = [] as number[];
  for (let pass = 0; pass < 5; pass++) {
    ofUsual.push((await trial(usual, GROWTH_RATE, 2, false)).p50Ms);
    ofLarge.push((await trial(large, GROWTH_RATE, 2, false)).p50Ms);
  }
  const p50Ms = median(ofUsual);
  const p50MsAt10x = median(ofLarge);
  return { latencyRatioAt10x: round(p50MsAt10x / p50Ms, 2), p50Ms, p50MsAt10x };
}
