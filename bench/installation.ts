import { setTimeout as sleep } from "node:timers/promises";
import { randomSecret } from "../platform/crypto/secrets.ts";
import { withConnection } from "../platform/database/connect.ts";
import { freePort } from "../platform/runtime/free-port.ts";
import type { SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { StopList } from "../platform/runtime/tasks.ts";
import { type Demo, startDemo } from "../scripts/scratch-demo.ts";
import { startScratchPostgres } from "../scripts/scratch-postgres.ts";

/** A demo on a PostgreSQL server that the benchmark can reach too. */
export interface Chain extends Demo {
  databaseUrl: string;
  /** What another process needs to join it. */
  env: { AISLEWISE_SECRET: string } & NodeJS.ProcessEnv;
  /** Runs statements on a subgraph's database, to fill it faster than the API could. */
  sql(subgraph: SubgraphName, text: string, values?: unknown[]): Promise<Record<string, unknown>[]>;
  /** The server's own metrics, by name. */
  metrics(): Promise<(name: string) => number>;
  /** Its memory in bytes, once its garbage has been collected. */
  memory(): Promise<{ resident: number; heap: number }>;
  /** A new process on the same data. */
  restart(): Promise<Chain>;
}

/** One address, one contract and a few phones stand in for many, so these limits are raised. They are still counted. */
const RAISED = {
  AISLEWISE_SCANS_PER_MINUTE: "60000",
  AISLEWISE_PARTNER_REQUESTS_PER_MINUTE: "600000",
  AISLEWISE_REQUESTS_PER_MINUTE: "10000000",
};

const COLLECT_ON_SIGNAL = "--expose-gc --import=data:text/javascript,process.on('SIGUSR2',()=>gc())";

export async function startChain(parts: StopList, flags: string[] = []): Promise<Chain> {
  const { url } = parts.add(await startScratchPostgres());
  const env = { ...RAISED, NODE_ENV: "production", AISLEWISE_SECRET: randomSecret(), AISLEWISE_DATABASE_URL: url };

  async function start(folder?: string): Promise<Chain> {
    const port = await freePort();
    const demo = await startDemo(
      parts,
      ["--demo-history-days", "0", "--metrics-port", String(port), ...flags],
      { ...env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${COLLECT_ON_SIGNAL}` },
      folder,
    );
    async function metrics(): Promise<(name: string) => number> {
      const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
      return (name) => Number(new RegExp(`^${name} (.*)$`, "m").exec(text)?.[1]);
    }
    return {
      ...demo,
      databaseUrl: url,
      env,
      metrics,
      sql: (subgraph, text, values) =>
        withConnection(
          new URL(`/aislewise_${subgraph}`, url).href,
          async (client) => (await client.query(text, values)).rows,
        ),
      async memory() {
        for (let pass = 0; pass < 2; pass++) await sleep(500, process.kill(demo.server.pid, "SIGUSR2"));
        const metric = await metrics();
        return {
          resident: metric("process_resident_memory_bytes"),
          heap: metric("nodejs_heap_size_used_bytes") + metric("nodejs_external_memory_bytes"),
        };
      },
      restart: () => demo.server.stop().then(() => start(demo.data)),
    };
  }
  return start();
}
