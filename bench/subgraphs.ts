// Times a schema switch, a copy, and queries for outside fields. docs/performance.md describes the method.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { accepted } from "../client/index.ts";
import { DemoSubgraphApprove, DemoSubgraphPublish } from "../generated/operations/tools.ts";
import { checkSchema } from "../platform/federation/check/check-schema.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import { type StopList, using } from "../platform/runtime/tasks.ts";
import { type Call, httpClientFor } from "./http-client.ts";
import { type Installation, startInstallation } from "./installation.ts";
import { progress, round, throughput } from "./measure.ts";

const PRODUCTS = 50_000;
const OTHER_SUBGRAPHS = 100;
const FIELDS_OF_EACH = 40;
const TV = "9520000001018";

function schemaOf(name: string): string {
  const fields = Array.from({ length: FIELDS_OF_EACH - 3 }, (_, index) => `field${index}: Int`);
  return `type Product @key(fields: "gtin") { gtin: ID! ${name}Years: Int }
    type Query { ${name}Years: Int ${name}Facts: ${name}_Facts } type ${name}_Facts { ${fields.join(" ")} }`;
}

export function subgraphsBenchmark(): Promise<object> {
  return using(async (parts) => {
    const host = await startBrandServer(parts);
    const demo = await startInstallation(parts, ["--outbound-hosts", host, "--brand-refresh-seconds", "86400"]);
    const call = httpClientFor(parts, demo.url);
    await demo.sql(
      "store",
      `INSERT INTO "Product" (gtin, name, "brandHandle")
       SELECT lpad(n::text, 14, '7'), 'Product ' || n, 'lumora' FROM generate_series(100001, 100000 + ${PRODUCTS}) AS n;
       ANALYZE`,
    );

    progress("joining as the second outside subgraph");
    const withFew = await join(demo, call, `http://${host}/acme`, "acme");
    const copySeconds = await secondsUntilCopied(demo, "acme");
    progress("asking for fields");
    const perSecond = {
      builtIn: await rateOf(call, `{ product(barcode: "${TV}") { name specs { name } } }`, '"Panel"'),
      copied: await rateOf(call, `{ product(barcode: "${TV}") { name acmeYears } }`, '"acmeYears":5'),
      live: await rateOf(call, `{ product(barcode: "${TV}") { name } acmeYears }`, '"acmeYears":5'),
    };
    progress(`joining beside ${OTHER_SUBGRAPHS} more`);
    await insertLiveSubgraphs(demo);
    const withMany = await join(demo, call, `http://${host}/zenith`, "zenith");
    return { withFew, withMany, copy: { products: PRODUCTS, seconds: copySeconds }, perSecond };
  });
}

/** It does as little as it can, because it shares its cores with the gateway. The path is the subgraph's name. */
async function startBrandServer(parts: StopList): Promise<string> {
  const server = createServer(async (request, response) => {
    const name = request.url?.slice(1) ?? "";
    const { query, variables } = (await json(request)) as { query: string; variables?: { representations?: object[] } };
    const fields = { [`${name}Years`]: 5 };
    const entities = variables?.representations?.map(() => fields);
    const data = query.includes("_service")
      ? { _service: { sdl: schemaOf(name) } }
      : { ...fields, _entities: entities };
    response.end(JSON.stringify({ data }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  parts.add({ stop: async () => server.close().closeAllConnections() });
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Publishes and approves a subgraph, while one client keeps asking for a product and notes its longest wait. */
async function join({ tokens }: Installation, call: Call, url: string, name: string): Promise<object> {
  async function timed<Result>(work: () => Promise<Result>): Promise<[Result, object]> {
    const start = performance.now();
    let isDone = false;
    const working = work().finally(() => (isDone = true));
    let longestWait = 0;
    for (; !isDone; await sleep(5)) {
      const sentAt = performance.now();
      await call({ text: `{ product(barcode: "${TV}") { name } }` }, {});
      longestWait = Math.max(longestWait, performance.now() - sentAt);
    }
    return [
      await working,
      { seconds: round((performance.now() - start) / SECOND), longestWaitMs: round(longestWait, 0) },
    ];
  }
  const [published, publish] = await timed(() => call(DemoSubgraphPublish, { input: { name, url } }, tokens.partner));
  const input = { subgraphId: accepted(published.result).subgraph.id, public: true };
  // The last switch must be longer ago than `--schema-switch-seconds`.
  await sleep(5 * SECOND);
  const [approved, approve] = await timed(() => call(DemoSubgraphApprove, { input }, tokens.admin));
  accepted(approved.result);
  return { publish, approve };
}

async function secondsUntilCopied({ sql }: Installation, handle: string): Promise<number> {
  for (; ; await sleep(200)) {
    const [copy] = await sql(
      "identity",
      `SELECT extract(epoch FROM "copiedAt" - "decidedAt")::float8 AS seconds,
         (SELECT count(*)::int FROM "CopiedProduct" WHERE handle = $1) AS products
       FROM "Subgraph" JOIN "SubgraphVersion" USING (handle) WHERE handle = $1 AND "copiedAt" IS NOT NULL`,
      [handle],
    );
    if (copy && Number(copy.products) < PRODUCTS) throw new Error(`Only ${copy.products} products were copied.`);
    if (copy) return round(Number(copy.seconds));
  }
}

async function rateOf(call: Call, text: string, expected: string): Promise<number> {
  async function ask(): Promise<void> {
    const answer = JSON.stringify(await call({ text }, {}));
    if (!answer.includes(expected)) throw new Error(`${text} was answered with ${answer}.`);
  }
  await throughput(16, 4, ask);
  return Math.round(await throughput(16, 6, ask));
}

/** Through the API, each of these would be composed twice. */
async function insertLiveSubgraphs({ sql }: Installation): Promise<void> {
  const names = Array.from({ length: OTHER_SUBGRAPHS }, (_, index) => `other${index}x`);
  await sql(
    "identity",
    `WITH made AS (SELECT * FROM unnest($1::text[], $2::text[]) AS made(name, schema)),
       subgraphs AS (INSERT INTO "Subgraph" (handle, name, "organizationId") SELECT name, name, 'chain' FROM made)
     INSERT INTO "SubgraphVersion" (id, handle, number, url, schema, state, public, "publishedAt")
     SELECT name, name, 1, 'http://unused.example', schema, 'LIVE', true, now() FROM made`,
    [names, names.map((name) => checkSchema(schemaOf(name), { name, isRetailer: true }).schema)],
  );
}
