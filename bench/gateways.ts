// One product page through four gateways, of which three ask the same two subgraph processes.
import { ProductPage } from "../generated/operations/bench.ts";
import { freePort } from "../platform/runtime/free-port.ts";
import { packagePath } from "../platform/runtime/package-root.ts";
import { using } from "../platform/runtime/tasks.ts";
import { startProgram } from "../scripts/scratch.ts";
import { startServe } from "../scripts/scratch-demo.ts";
import { gtinOf } from "./brand.ts";
import { PAGES } from "./fill.ts";
import { callerOf } from "./http-client.ts";
import type { Chain } from "./installation.ts";
import { median, round, throughput } from "./measure.ts";

const CONNECTIONS = 16;
const WARM_UP_SECONDS = 6;
const ROUNDS = 3;
const ROUND_SECONDS = 3;

export function gatewayFigures(chain: Chain): Promise<object> {
  return using(async (parts) => {
    const ports = { store: await freePort(), manufacturer: await freePort(), gateway: await freePort() };
    const [store, manufacturer, gateway] = Object.values(ports).map((port) => `http://127.0.0.1:${port}`);
    const env = {
      ...chain.env,
      AISLEWISE_SUBGRAPH_URL: `store=${store} manufacturer=${manufacturer} identity=${gateway} privacy=${gateway}`,
      AISLEWISE_GATEWAY_URL: chain.url,
      AISLEWISE_LOG_LEVEL: "error",
    };
    const peer = (name: string): ReturnType<typeof startProgram> =>
      startProgram(
        parts,
        ["--import", "tsx", packagePath("bench", "peers", `${name}.ts`), `${store}`, `${manufacturer}`],
        env,
      );
    const part = (only: string, port: number): ReturnType<typeof startServe> =>
      startServe(parts, ["--only", only, "--port", `${port}`], env);
    await Promise.all([part("store", ports.store), part("manufacturer", ports.manufacturer)]);
    const [stock, hive, http] = await Promise.all([
      peer("stock"),
      peer("hive"),
      part("gateway,identity,privacy", ports.gateway),
    ]);

    let asked = 0;
    const contenders = Object.entries({ stock, hive, http, inProcess: chain.server }).map(([name, { origin }]) => {
      const call = callerOf(parts, origin);
      async function askForPage(): Promise<void> {
        const barcode = gtinOf((asked++ * 7919) % PAGES);
        const { product } = await call(ProductPage, { barcode });
        if (
          product?.gtin !== barcode ||
          product.price?.minor !== 1000 ||
          product.description !== `About ${barcode}` ||
          !product.specs?.length
        )
          throw new Error(`${name} answered ${JSON.stringify(product)} for ${barcode}.`);
      }
      return { name, askForPage, rates: [] as number[] };
    });

    for (const { askForPage } of contenders) await throughput(CONNECTIONS, WARM_UP_SECONDS, askForPage);
    for (let pass = 0; pass < ROUNDS; pass++)
      for (const { askForPage, rates } of contenders)
        rates.push(await throughput(CONNECTIONS, ROUND_SECONDS, askForPage));

    const figures = contenders.map(({ name, rates }) => [name, Math.round(median(rates))] as const);
    const [ofStock = 0, ofHive = 0, ofHttp = 0, ofOneProcess = 0] = figures.map(([, rate]) => rate);
    const better = Math.max(ofStock, ofHive);
    return {
      ...Object.fromEntries(figures),
      httpRatio: round(ofHttp / better, 2),
      inProcessRatio: round(ofOneProcess / better, 2),
    };
  });
}
