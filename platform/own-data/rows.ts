import type { Vault } from "../crypto/vault.ts";
import type { Tables } from "./declaration.ts";
import { erasureStatement, exportStatement, type ShopperKeys, shopperTables } from "./statements.ts";

/** A Prisma client, or one of its transactions. The text of a statement comes from a declaration, never from a caller. */
interface Database {
  $queryRawUnsafe<Rows>(text: string, ...values: unknown[]): PromiseLike<Rows>;
  $executeRawUnsafe(text: string, ...values: unknown[]): PromiseLike<number>;
}

type Row = Record<string, unknown>;

/** A shopper's rows, by the name of their table. */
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

/** Doing it again changes nothing. */
export async function eraseRows(db: Database, tables: Tables, keys: ShopperKeys): Promise<void> {
  for (const [name, table] of shopperTables(tables)) {
    const statement = erasureStatement(name, table, keys);
    if (statement) await db.$executeRawUnsafe(statement.text, ...statement.values);
  }
}
