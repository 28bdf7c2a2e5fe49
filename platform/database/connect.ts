import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import type { Logger } from "pino";
import { messageOf, OperatorError } from "../errors/operator-error.ts";
import { SECOND } from "../runtime/clock.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";
import type { Stoppable } from "../runtime/tasks.ts";
import { migrationsFolder, readFormat, refuseNewerFormat } from "./format.ts";
import { migrate, migrationsIn } from "./migrate.ts";
import { Pipeline } from "./pipeline.ts";
import { PREFER_INDEXES, Statements } from "./statements.ts";

const POOL_SIZE = 10;
const PREPARED_POOL_SIZE = 4;
const READ_TIMEOUT = 20 * SECOND;
const CONNECT_TIMEOUT = 10 * SECOND;

export interface Database extends Stoppable {
  pool: pg.Pool;
  /** Prepared statements, for the paths where Prisma is too slow. */
  sql: Statements;
  /** The options for the subgraph's `PrismaClient`. */
  prismaOptions: { adapter: PrismaPg; transactionOptions: { maxWait: number; timeout: number } };
}

/** Connects to one subgraph's database, and applies any missing migrations. */
export async function openDatabase(subgraph: SubgraphName, url: string, log: Logger): Promise<Database> {
  await withConnection(url, (client) => migrate(client, migrationsFolder(subgraph)));
  function configWith(settings: string[]): pg.ClientConfig {
    // Prisma's adapter sends timestamps without an offset, so the session must use UTC.
    const ownOptions = ["TimeZone=UTC", ...settings].map((setting) => `-c ${setting}`);
    // `pg` ignores its own `options` setting if the URL has options, so all options go into the URL.
    const merged = new URL(url);
    merged.searchParams.set("options", [...merged.searchParams.getAll("options"), ...ownOptions].join(" "));
    return { connectionString: merged.href, connectionTimeoutMillis: CONNECT_TIMEOUT, keepAlive: true };
  }
  function poolWith(max: number, settings: string[]): pg.Pool {
    const newPool = new pg.Pool({ ...configWith(settings), max });
    newPool.on("error", (error) => newPool.ending || log.warn({ err: error }, "an idle database connection was lost"));
    // Ignore errors on a connection that is in use. Its next statement fails, and reports the problem.
    return newPool.on("connect", (client) => client.on("error", () => undefined));
  }
  const pool = poolWith(POOL_SIZE, []);
  const prepared = poolWith(PREPARED_POOL_SIZE, PREFER_INDEXES);
  const reads = new Pipeline(
    () => new pg.Client({ ...configWith(PREFER_INDEXES), pipeline: true, query_timeout: READ_TIMEOUT }),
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

/** Throws if the database is partly restored, or was written by a newer release. Changes nothing. */
export async function requireOpenable(subgraph: SubgraphName, url: string): Promise<void> {
  const stored = await withConnection(url, readFormat);
  if (stored.restoring) throw new OperatorError("A restore into these databases was cut short. Run it again.");
  refuseNewerFormat(stored, await migrationsIn(migrationsFolder(subgraph)));
}

/** Opens one connection. A failure is an `OperatorError`, because only the operator can fix it. */
export async function openConnection(url: string): Promise<Stoppable & { client: pg.Client }> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_TIMEOUT });
  // Ignore this event. A lost connection also fails the running statement, which reports the problem.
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

/** Runs `work` on a new connection, and closes the connection afterwards. */
export async function withConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const { client } = await openConnection(url);
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}
