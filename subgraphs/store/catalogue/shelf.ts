import type { Product, Store } from "../../../generated/prisma/store/client.ts";
import type { StockLevel } from "../../../generated/schema/store.ts";
import type { Sql } from "../../../platform/database/sql.ts";
import { levelOf } from "../stock/stock.ts";
import { shelfPrice } from "./prices.ts";

/** A product as it stands in one store. */
export type ShelfItem = Omit<Product, "priceMinor"> & {
  storeId: string;
  /** The partner that its brand is assigned to. */
  ownerId: string | null;
  priceMinor: number | null;
  listMinor: bigint | null;
  level: StockLevel | null;
  neverDiscounted: boolean;
};

type Row = Product &
  Pick<ShelfItem, "storeId" | "ownerId" | "neverDiscounted"> & {
    storeCurrency: string;
    own: bigint | null;
    quantity: number | null;
    overstockAbove: number | null;
  };

/** Those of the products that the chain has, in no particular order. */
export function shelfItems(db: Sql, store: Pick<Store, "id">, gtins: readonly string[]): Promise<ShelfItem[]> {
  const distinct = [...new Set(gtins)];
  return itemsAt(
    db,
    distinct.map(() => store.id),
    distinct,
  );
}

/** Each product in the store at the same place in the other list. */
export async function itemsAt(db: Sql, storeIds: readonly string[], gtins: readonly string[]): Promise<ShelfItem[]> {
  const rows = await db.$queryRaw<Row[]>`
    SELECT product.*, "storeId", store.currency AS "storeCurrency", brand."organizationId" AS "ownerId", price.minor AS own, stock.quantity, stock."overstockAbove",
      is_never_discounted(gtin, sku, "categoryHandle") AS "neverDiscounted"
    FROM unnest(${storeIds}::text[], ${gtins}::text[]) AS asked("storeId", gtin) JOIN "Store" AS store ON store.id = "storeId" JOIN "Product" AS product USING (gtin)
    LEFT JOIN "Brand" AS brand ON brand.handle = "brandHandle" LEFT JOIN "StorePrice" AS price USING (gtin, "storeId") LEFT JOIN "Stock" AS stock USING (gtin, "storeId")`;
  return rows.map(({ own, quantity, overstockAbove, storeCurrency, ...product }) => ({
    ...product,
    priceMinor: shelfPrice(product, { currency: storeCurrency }, own === null ? null : { minor: own })?.minor ?? null,
    listMinor: product.priceMinor,
    level: quantity === null ? null : levelOf({ quantity, overstockAbove }),
  }));
}
