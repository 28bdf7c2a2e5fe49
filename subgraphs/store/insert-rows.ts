import { Prisma } from "../../generated/prisma/store/client.ts";
import type { Transaction } from "./runtime.ts";

interface Rows {
  PartnerCell: Prisma.PartnerCellCreateManyInput;
  PartnerTotal: Prisma.PartnerTotalCreateManyInput;
  Posting: Prisma.PostingCreateManyInput & { id: string };
  ReceiptLine: Prisma.ReceiptLineCreateManyInput;
  Share: Prisma.ShareCreateManyInput;
}

/**
 * Inserts any number of rows in one statement. Prisma's `createMany` is slow for thousands of rows, and splits them
 * over several statements. A column that only some rows name is null in the others, and does not get its default.
 */
export async function insertRows<Table extends keyof Rows>(
  tx: Transaction,
  table: Table,
  rows: readonly Rows[Table][],
): Promise<void> {
  if (rows.length === 0) return;
  const name = Prisma.raw(`"${table}"`);
  const columnNames = [...new Set(rows.flatMap(Object.keys))];
  const columns = Prisma.raw(columnNames.map((column) => `"${column}"`).join());
  await tx.$executeRaw`
    INSERT INTO ${name} (${columns})
    SELECT ${columns} FROM jsonb_populate_recordset(NULL::${name}, ${JSON.stringify(rows)}::jsonb)`;
}
