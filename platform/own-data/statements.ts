// Builds the SQL that exports or erases one shopper's rows of a declared table.
import { namesIn, type ShopperTable, type Tables } from "./declaration.ts";

/** The value of each `$name` in a declaration. */
export type ShopperKeys = { shopper: string } & Record<string, string>;

export interface Statement {
  text: string;
  values: string[];
}

export function shopperTables(tables: Tables): [name: string, table: ShopperTable][] {
  return Object.entries(tables).flatMap(([name, table]) => ("rows" in table ? [[name, table] as const] : []));
}

/** Selects each row as JSON (`record`), with the `context` of its sealed values. Null when no column is exported. */
export function exportStatement(name: string, table: ShopperTable, keys: ShopperKeys): Statement | null {
  const { rows, exported, converted = {}, sealedFor = "''", withheldRows } = table;
  const columns = [...namesIn(exported), ...Object.keys(converted)].map((column) => `stored."${column}"`);
  if (columns.length === 0) return null;
  return bind(
    `SELECT (SELECT to_json(shown) FROM (SELECT ${columns.join()}) AS shown) AS record, ${sealedFor} AS context
     FROM "${name}" AS stored WHERE (${rows}) AND NOT (${withheldRows?.where ?? "false"})`,
    keys,
  );
}

/** Null when the rows are kept as they are. */
export function erasureStatement(name: string, { rows, erasure }: ShopperTable, keys: ShopperKeys): Statement | null {
  if (erasure === "delete") return bind(`DELETE FROM "${name}" WHERE ${rows}`, keys);
  if (!("set" in erasure)) return null;
  const changes = Object.entries(erasure.set).map(([column, value]) => `"${column}" = ${value}`);
  return bind(`UPDATE "${name}" SET ${changes.join()} WHERE ${rows}`, keys);
}

/** Replaces each `$name` with a numbered parameter. */
function bind(sql: string, keys: ShopperKeys): Statement {
  const values: string[] = [];
  const text = sql.replace(/\$([a-z]\w*)/g, (_, name: string) => {
    const value = keys[name];
    if (value === undefined) throw new Error(`A declaration uses $${name}, which was not given.`);
    return `$${values.push(value)}::text`;
  });
  return { text, values };
}
