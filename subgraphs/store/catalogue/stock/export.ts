import type { ShelfEntry } from "../../../../generated/schema/store.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime } from "../../runtime.ts";
import { requireStore } from "../stores/stores.ts";

/** Lists a store's own prices and its stock, by GTIN. A product is listed if it has either. */
export async function shelfEntries(
  { db }: Runtime,
  storeId: string,
  args: PageArguments,
): Promise<Connection<ShelfEntry>> {
  const { currency } = await requireStore(db, storeId);
  return paginate(args, "gtin", async ({ take, cursor }) => {
    const from = cursor?.gtin ?? "";
    const rows = await db.$queryRaw<(ShelfEntry & { minor: number | null })[]>`
      SELECT gtin, minor::float8, quantity AS stock, "overstockAbove"
      FROM (
        SELECT * FROM "StorePrice" WHERE "storeId" = ${storeId} AND gtin > ${from} ORDER BY gtin LIMIT ${take}
      ) AS price FULL JOIN (
        SELECT * FROM "Stock" WHERE "storeId" = ${storeId} AND gtin > ${from} ORDER BY gtin LIMIT ${take}
      ) AS stock USING (gtin)
      ORDER BY gtin LIMIT ${take}`;
    return rows.map(({ minor, ...entry }) => ({ ...entry, price: minor === null ? null : { minor, currency } }));
  });
}
