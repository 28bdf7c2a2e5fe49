import type { Product, Store } from "../../../generated/prisma/store/client.ts";
import type { StockLevel } from "../../../generated/schema/store.ts";
import type { Transaction } from "../runtime.ts";
import { levelOf } from "../stock/stock.ts";
import { shelfPrice } from "./prices.ts";

/** A product as it stands in one store. */
export type ShelfItem = Omit<Product, "priceMinor"> & {
  /** The partner that its brand is assigned to. */
  ownerId: string | null;
  priceMinor: number | null;
  level: StockLevel | null;
};

/** Those of the products that the chain has, in no particular order. */
export async function shelfItems(db: Transaction, store: Store, gtins: readonly string[]): Promise<ShelfItem[]> {
  type Row = Product & {
    ownerId: string | null;
    own: bigint | null;
    quantity: number | null;
    overstockAbove: number | null;
  };
  const rows = await db.$queryRaw<Row[]>`
    SELECT product.*, brand."organizationId" AS "ownerId", price.minor AS own, stock.quantity, stock."overstockAbove"
    FROM "Product" AS product
    LEFT JOIN "Brand" AS brand ON brand.handle = "brandHandle"
    LEFT JOIN "StorePrice" AS price ON price.gtin = product.gtin AND price."storeId" = ${store.id}
    LEFT JOIN "Stock" AS stock ON stock.gtin = product.gtin AND stock."storeId" = ${store.id}
    WHERE product.gtin = ANY(${gtins}::text[])`;
  return rows.map(({ own, quantity, overstockAbove, ...product }) => ({
    ...product,
    priceMinor: shelfPrice(product, store, own === null ? null : { minor: own })?.minor ?? null,
    level: quantity === null ? null : levelOf({ quantity, overstockAbove }),
  }));
}
