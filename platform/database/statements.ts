import pg from "pg";
import { codeOf } from "../errors/operator-error.ts";
import type { Pipeline } from "./pipeline.ts";
import type { Sql } from "./sql.ts";

/**
 * Planner settings for prepared statements, all of which look up rows by key. A plan is kept for the life of a
 * connection. These settings make PostgreSQL use indexes even while a table is nearly empty, so that the plan is still
 * good when the table is large.
 */
export const PREFER_INDEXES = [
  "plan_cache_mode=force_generic_plan",
  "enable_seqscan=off",
  "enable_hashjoin=off",
  "enable_mergejoin=off",
  "jit=off",
];

const RESULT_TYPE_CHANGED = "0A000";

/** Matches a statement whose first word is SELECT, after any `--` comment lines. */
const STARTS_WITH_SELECT = /^(?:\s*--.*\n)*\s*SELECT/;

const types = new pg.TypeOverrides();
// Prisma returns a `bigint` column as a BigInt. `pg` would return a string.
types.setTypeParser(pg.types.builtins.INT8, BigInt);

/**
 * Prepared statements for the path from a scan to its offer, at a fifth of the cost of Prisma's raw queries. Rows come
 * back in the same form as from Prisma.
 *
 * A statement that starts with `SELECT` runs on the one connection that all reads share, so it must not lock rows.
 */
export class Statements implements Sql {
  readonly #pool: pg.Pool;
  readonly #reads: Pipeline;
  readonly #prepared = new Map<TemplateStringsArray, { name: string; text: string; isRead: boolean }>();
  #statementCount = 0;

  constructor(pool: pg.Pool, reads: Pipeline) {
    this.#reads = reads;
    this.#pool = pool;
  }

  async $queryRaw<Rows>(query: TemplateStringsArray, ...values: unknown[]): Promise<Rows> {
    return (await this.#run(query, values)).rows as Rows;
  }

  async $executeRaw(query: TemplateStringsArray, ...values: unknown[]): Promise<number> {
    return (await this.#run(query, values)).rowCount ?? 0;
  }

  async #run(query: TemplateStringsArray, values: unknown[], mayRetry = true): Promise<pg.QueryResult> {
    let statement = this.#prepared.get(query);
    if (!statement) {
      statement = {
        name: `statement ${++this.#statementCount}`,
        text: query.reduce((text, part, at) => `${text}$${at}${part}`),
        isRead: STARTS_WITH_SELECT.test(query[0] ?? ""),
      };
      this.#prepared.set(query, statement);
    }
    try {
      const { name, text, isRead } = statement;
      const config = { name, text, values, types };
      return await (isRead ? this.#reads.query(config) : this.#pool.query(config));
    } catch (error) {
      if (codeOf(error) !== RESULT_TYPE_CHANGED || !mayRetry) throw error;
      // A newer replica has added a column, so the statement must be prepared again.
      this.#prepared.delete(query);
      return this.#run(query, values, false);
    }
  }
}
