import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import type { Logger } from "pino";
import { messageOf, OperatorError } from "../errors/operator-error.ts";
import { SECOND } from "../runtime/clock.ts";
import { packagePath } from "../runtime/package-root.ts";
import type { Stoppable } from "../runtime/tasks.ts";
import type { SubgraphName } from "../subgraph/names.ts";
import { migrate } from "./migrate.ts";

const POOL_SIZE = 10;
const CONNECT_TIMEOUT = 10 * SECOND;

export interface Database extends Stoppable {
  pool: pg.Pool;
  /** What a subgraph's `PrismaClient` is made with. */
  prismaOptions: { adapter: PrismaPg; transactionOptions: { maxWait: number; timeout: number } };
}

/** Connects to one subgraph's database, and applies the migrations that it lacks. */
export async function openDatabase(subgraph: SubgraphName, url: string, log: Logger): Promise<Database> {
  await withConnection(url, (client) => migrate(client, packagePath("prisma", subgraph, "migrations")));
  const pool = new pg.Pool({
    connectionString: url,
    max: POOL_SIZE,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    // Prisma's adapter sends instants without an offset.
    options: "-c TimeZone=UTC",
  });
  pool.on("error", (error) => pool.ending || log.warn({ err: error }, "an idle database connection was lost"));
  // A connection that is lost in the middle of a transaction fails its next statement, which reports it.
  pool.on("connect", (client) => client.on("error", () => undefined));
  return {
    pool,
    prismaOptions: {
      adapter: new PrismaPg(pool),
      transactionOptions: { maxWait: CONNECT_TIMEOUT, timeout: 20 * SECOND },
    },
    stop: () => pool.end(),
  };
}

/** Runs `work` on a connection of its own. Failing to connect is the operator's to mend. */
export async function withConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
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
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}
