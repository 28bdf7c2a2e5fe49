import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import type { Logger } from "pino";
import { messageOf, OperatorError } from "../errors/operator-error.ts";
import { SECOND } from "../runtime/clock.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";
import type { Stoppable } from "../runtime/tasks.ts";
import { migrationsFolder, readFormat, refuseNewer } from "./format.ts";
import { migrate, migrationsIn } from "./migrate.ts";
import { Pipeline } from "./pipeline.ts";
import { BY_INDEX, Statements } from "./statements.ts";

const POOL_SIZE = 10;
const PREPARED_POOL_SIZE = 4;
const READ_TIMEOUT = 20 * SECOND;
const CONNECT_TIMEOUT = 10 * SECOND;

export interface Database extends Stoppable {
  pool: pg.Pool;
  sql: Statements;
  /** What a subgraph's `PrismaClient` is made with. */
  prismaOptions: { adapter: PrismaPg; transactionOptions: { maxWait: number; timeout: number } };
}

/** Connects to one subgraph's database, and applies the migrations that it lacks. */
export async function openDatabase(subgraph: SubgraphName, url: string, log: Logger): Promise<Database> {
  await withConnection(url, (client) => migrate(client, migrationsFolder(subgraph)));
  function configWith(settings: string[]): pg.ClientConfig {
    // Prisma's adapter sends instants without an offset.
    const own = ["TimeZone=UTC", ...settings].map((setting) => `-c ${setting}`);
    // Options in the URL would replace any that are given beside it.
    const merged = new URL(url);
    merged.searchParams.set("options", [...merged.searchParams.getAll("options"), ...own].join(" "));
    return { connectionString: merged.href, connectionTimeoutMillis: CONNECT_TIMEOUT, keepAlive: true };
  }
  function poolWith(max: number, settings: string[]): pg.Pool {
    const made = new pg.Pool({ ...configWith(settings), max });
    made.on("error", (error) => made.ending || log.warn({ err: error }, "an idle database connection was lost"));
    // A connection that is lost in the middle of a transaction fails its next statement, which reports it.
    return made.on("connect", (client) => client.on("error", () => undefined));
  }
  const pool = poolWith(POOL_SIZE, []);
  const prepared = poolWith(PREPARED_POOL_SIZE, BY_INDEX);
  const reads = new Pipeline(
    () => new pg.Client({ ...configWith(BY_INDEX), pipeline: true, query_timeout: READ_TIMEOUT }),
  );
  return {
    pool,
    sql: new Statements(prepared, reads),
    prismaOptions: {
      adapter: new PrismaPg(pool),
      transactionOptions: { maxWait: CONNECT_TIMEOUT, timeout: 20 * SECOND },
    },
    stop: async () => void (await Promise.all([pool.end(), prepared.end(), reads.stop()])),
  };
}

/** Refuses a database that this release must not open. It changes nothing. */
export async function requireOpenable(subgraph: SubgraphName, url: string): Promise<void> {
  const stored = await withConnection(url, readFormat);
  if (stored.restoring) throw new OperatorError("A restore into these databases was cut short. Run it again.");
  refuseNewer(stored, await migrationsIn(migrationsFolder(subgraph)));
}

/** Failing to connect is the operator's to mend. */
export async function openConnection(url: string): Promise<Stoppable & { client: pg.Client }> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_TIMEOUT });
  // A lost connection also fails the statement in progress, which reports it.
  client.on("error", () => undefined);
  try {
    await client.connect();
  } catch (error) {
    throw new OperatorError(`Cannot reach the database at ${client.host}:${client.port}: ${messageOf(error)}.`, {
      cause: error,
    });
  }
  return { client, stop: () => client.end() };
}

/** Runs `work` on a connection of its own. */
export async function withConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const { client } = await openConnection(url);
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}
