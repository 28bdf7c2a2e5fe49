import { beforeAll, describe, expect, test } from "vitest";
import { openConnection } from "../../../platform/database/connect.ts";
import { migrate } from "../../../platform/database/migrate.ts";
import { namesIn } from "../../../platform/own-data/declaration.ts";
import { erasureStatement, exportStatement, shopperTables } from "../../../platform/own-data/statements.ts";
import { SUBGRAPH_NAMES } from "../../../platform/runtime/subgraph-names.ts";
import { emptyDatabase } from "../../support/database.ts";

const COLUMNS = `
  SELECT table_name || '.' || column_name AS name FROM information_schema.columns
  WHERE table_schema = 'public' AND table_name IN (SELECT tablename FROM pg_tables WHERE tablename !~ '^_')`;

function columnsOf({ columns, exported, converted = {}, withheld = {} }) {
  return [columns ?? exported, ...Object.keys(converted), ...Object.keys(withheld)].flatMap(namesIn);
}

const nodesOf = (plan) => [plan, ...(plan.Plans ?? []).flatMap(nodesOf)];
const bare = (sql) => sql.replace(/::\w+|stored\.|[\s"()]/g, "").toLowerCase();

describe.each(SUBGRAPH_NAMES)("the tables of %s", (subgraph) => {
  let tables;
  let client;
  beforeAll(async () => {
    tables = (await import(`../../../subgraphs/${subgraph}/own-data/tables.ts`)).TABLES;
    const connection = await openConnection(await emptyDatabase());
    client = connection.client;
    await migrate(client, `prisma/${subgraph}/migrations`);
    await client.query("SET enable_seqscan = off");
    return connection.stop;
  });

  test("say of each column, once, what it can hold of a shopper", async () => {
    const declared = Object.entries(tables).flatMap(([name, table]) =>
      columnsOf(table).map((column) => `${name}.${column}`),
    );
    const stored = (await client.query(COLUMNS)).rows.map(({ name }) => name);
    expect(declared.sort(), `Declare it in subgraphs/${subgraph}/own-data/tables.ts`).toEqual(stored.sort());
  });

  /** The steps of a statement's plan that read a whole table or a whole index. */
  async function fullScansIn({ text, values }) {
    const [{ Plan }] = (await client.query(`EXPLAIN (FORMAT JSON) ${text}`, values)).rows[0]["QUERY PLAN"];
    const found = [];
    for (const {
      "Node Type": type,
      "Index Name": index,
      "Index Cond": condition = "",
      "Relation Name": table,
    } of nodesOf(Plan)) {
      if (type === "Seq Scan") found.push(table);
      if (!index) continue;
      const { rows } = await client.query("SELECT pg_get_indexdef(quote_ident($1)::regclass, 1, true) AS first", [
        index,
      ]);
      const isByShopper = /someone|InitPlan|\$\d/.test(condition);
      if (!isByShopper || !bare(condition).startsWith(bare(rows[0].first))) found.push(`${index} ${condition}`);
    }
    return found;
  }

  test("let export and erasure find a shopper's rows by index", async () => {
    const keys = new Proxy({}, { get: () => "someone" });
    const scans = [];
    for (const [name, table] of shopperTables(tables))
      for (const statement of [exportStatement(name, table, keys), erasureStatement(name, table, keys)])
        if (statement) scans.push(...(await fullScansIn(statement)));
    expect(scans).toEqual([]);
    expect(
      await fullScansIn({ text: `SELECT FROM "ImportRow" WHERE position = length($1)`, values: ["someone"] }),
    ).not.toEqual([]);
  });
});
