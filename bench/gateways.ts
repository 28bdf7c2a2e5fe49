// Compares four gateways on one product page: Apollo's, Hive's and Aislewise's, which all use the same two subgraph
// processes, and Aislewise's with its subgraphs in the same process.
import { ProductPage } from "../generated/operations/bench.ts";
import { freePort } from "../platform/runtime/free-port.ts";
import { packagePath } from "../platform/runtime/package-root.ts";
import { using } from "../platform/runtime/tasks.ts";
import { startProgram } from "../scripts/scratch.ts";
import { startServe } from "../scripts/scratch-demo.ts";
import { gtinOf } from "./brand.ts";
import { PRODUCT_PAGES } from "./fill.ts";
import { httpClientFor } from "./http-client.ts";
import type { Installation } from "./installation.ts";
import { median, round, throughput } from "./measure.ts";

const CONNECTIONS = 16;
const WARM_UP_SECONDS = 6;
const ROUNDS = 3;
const ROUND_SECONDS = 3;

export function gatewayFigures(installation: Installation): Promise<object> {
  return using(async (parts) => {
    const ports = { store: await freePort(), manufacturer: await freePort(), gateway: await freePort() };
    const [store, manufacturer, gateway] = Object.values(ports).map((port) => `http://127.0.0.1:${port}`);
    const env = {
      ...installation.env,
      AISLEWISE_SUBGRAPH_URL: `store=${store} manufacturer=${manufacturer} identity=${gateway} privacy=${gateway}`,
      AISLEWISE_GATEWAY_URL: installation.url,
      AISLEWISE_LOG_LEVEL: "error",
    };
    const startPeer = (name: string): ReturnType<typeof startProgram> =>
      startProgram(
        parts,
        ["--import", "tsx", packagePath("bench", "peers", `${name}.ts`), `${store}`, `${manufacturer}`],
        env,
      );
    const startPart = (only: string, port: number): ReturnType<typeof startServe> =>
      startServe(parts, ["--only", only, "--port", `${port}`], env);
    await Promise.all([startPart("store", ports.store), startPart("manufacturer", ports.manufacturer)]);
    const [stock, hive, http] = await Promise.all([
      startPeer("stock"),
      startPeer("hive"),
      startPart("gateway,identity,privacy", ports.gateway),
    ]);

    let requestCount = 0;
    const contenders = Object.entries({ stock, hive, http, inProcess: installation.server }).map(
      ([name, { origin }]) => {
        const call = httpClientFor(parts, origin);
        async function askForPage(): Promise<void> {
          const barcode = gtinOf((requestCount++ * 7919) % PRODUCT_PAGES);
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
      },
    );

    for (const { askForPage } of contenders) await throughput(CONNECTIONS, WARM_UP_SECONDS, askForPage);
    for (let pass = 0; pass < ROUNDS; pass++)
      for (const { askForPage, rates } of contenders)
        rates.push(await throughput(CONNECTIONS, ROUND_SECONDS, askForPage));

    const figures = contenders.map(({ name, rates }) => [name, Math.round(median(rates))] as const);
    const [ofStock = 0, ofHive = 0, ofHttp = 0, ofOneProcess = 0] = figures.map(([, rate]) => rate);
    const bestPeerRate = Math.max(ofStock, ofHive);
    return {
      ...Object.fromEntries(figures),
      httpRatio: round(ofHttp / bestPeerRate, 2),
      inProcessRatio: round(ofOneProcess / bestPeerRate, 2),
    };
  });
}
