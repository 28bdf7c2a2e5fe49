import { setTimeout as sleep } from "node:timers/promises";
import { randomSecret } from "../platform/crypto/secrets.ts";
import { withConnection } from "../platform/database/connect.ts";
import { freePort } from "../platform/runtime/free-port.ts";
import type { SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { StopList } from "../platform/runtime/tasks.ts";
import { type Demo, startDemo } from "../scripts/scratch-demo.ts";
import { startScratchPostgres } from "../scripts/scratch-postgres.ts";

/** A demo installation, on a PostgreSQL server that the benchmark can also use directly. */
export interface Installation extends Demo {
  databaseUrl: string;
  /** The environment variables with which another process can join this installation. */
  env: { AISLEWISE_SECRET: string } & NodeJS.ProcessEnv;
  /** Runs statements on a subgraph's database, to fill it faster than the API could. */
  sql(subgraph: SubgraphName, text: string, values?: unknown[]): Promise<Record<string, unknown>[]>;
  /** Reads the server's metrics. Returns a function that looks up a metric by name. */
  metrics(): Promise<(name: string) => number>;
  /** The server's memory use in bytes, after garbage collection. */
  memory(): Promise<{ resident: number; heap: number }>;
  /** Stops the server, and starts a new one on the same data. */
  restart(): Promise<Installation>;
}

/**
 * The rate limits are raised, because one address, one contract and a few phones simulate many. Requests are still
 * counted.
 */
const RAISED_LIMITS = {
  AISLEWISE_SCANS_PER_MINUTE: "60000",
  AISLEWISE_PARTNER_REQUESTS_PER_MINUTE: "600000",
  AISLEWISE_REQUESTS_PER_MINUTE: "10000000",
};

const COLLECT_ON_SIGNAL = "--expose-gc --import=data:text/javascript,process.on('SIGUSR2',()=>gc())";

export async function startInstallation(parts: StopList, flags: string[] = []): Promise<Installation> {
  const { url } = parts.add(await startScratchPostgres());
  const env = {
    ...RAISED_LIMITS,
    NODE_ENV: "production",
    AISLEWISE_SECRET: randomSecret(),
    AISLEWISE_DATABASE_URL: url,
  };

  async function start(folder?: string): Promise<Installation> {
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
