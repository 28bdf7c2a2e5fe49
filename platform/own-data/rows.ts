// Exports and erases a shopper's rows, as a subgraph's table declarations describe them.
import type { Vault } from "../crypto/vault.ts";
import type { Tables } from "./declaration.ts";
import { erasureStatement, exportStatement, type ShopperKeys, shopperTables } from "./statements.ts";

/**
 * A Prisma client or transaction. The "unsafe" methods are safe here: SQL comes from declarations, never from callers.
 */
interface Database {
  $queryRawUnsafe<Rows>(text: string, ...values: unknown[]): PromiseLike<Rows>;
  $executeRawUnsafe(text: string, ...values: unknown[]): PromiseLike<number>;
}

type Row = Record<string, unknown>;

/** A shopper's rows, by table name. */
export async function exportRows(
  { db, vault }: { db: Database; vault: Vault },
  tables: Tables,
  keys: ShopperKeys,
): Promise<Record<string, Row[]>> {
  const exported: Record<string, Row[]> = {};
  for (const [name, table] of shopperTables(tables)) {
    const statement = exportStatement(name, table, keys);
    if (!statement) continue;
    const rows = await db.$queryRawUnsafe<{ record: Row; context: string }[]>(statement.text, ...statement.values);
    exported[name] = rows.map(({ record, context }) => {
      for (const [column, convert] of Object.entries(table.converted ?? {}))
        if (record[column] !== null) record[column] = convert(record[column], (sealed) => vault.open(sealed, context));
      return record;
    });
  }
  return exported;
}

/** Erases a shopper's rows. It is idempotent. */
export async function eraseRows(db: Database, tables: Tables, keys: ShopperKeys): Promise<void> {
  for (const [name, table] of shopperTables(tables)) {
    const statement = erasureStatement(name, table, keys);
    if (statement) await db.$executeRawUnsafe(statement.text, ...statement.values);
  }
}
