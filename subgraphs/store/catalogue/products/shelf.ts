import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import { groupBy } from "../../../../domain/pricing/units.ts";
import type { Product, Store } from "../../../../generated/prisma/store/client.ts";
import type { StockLevel } from "../../../../generated/schema/store.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { shelfPrice } from "./prices.ts";
import { stockLevelOf } from "./stock-level.ts";

/** A product with its price and stock level in one store. */
export type ShelfItem = Omit<Product, "priceMinor"> & {
  storeId: string;
  /** The partner that its brand is assigned to. */
  ownerId: string | null;
  /** The shelf price in this store. */
  priceMinor: number | null;
  /** The list price. */
  listMinor: bigint | null;
  /** Null if the store does not count this product. */
  level: StockLevel | null;
  neverDiscounted: boolean;
};

type Row = Product &
  Pick<ShelfItem, "storeId" | "ownerId" | "neverDiscounted"> & {
    storeCurrency: string;
    /** The store's own price. */
    own: bigint | null;
    quantity: number | null;
    overstockAbove: number | null;
  };

/** The shelf items of one store, in no particular order. A GTIN that is not in the catalogue is left out. */
export function shelfItems(db: Sql, store: Pick<Store, "id">, gtins: readonly string[]): Promise<ShelfItem[]> {
  const distinct = [...new Set(gtins)];
  if (distinct.length === 0) return Promise.resolve([]);
  return shelfItemsOfPairs(
    db,
    distinct.map(() => store.id),
    distinct,
  );
}

/** The shelf item of `gtins[i]` in the store `storeIds[i]`, for each `i`. */
export async function shelfItemsOfPairs(
  db: Sql,
  storeIds: readonly string[],
  gtins: readonly string[],
): Promise<ShelfItem[]> {
  const rows = await db.$queryRaw<Row[]>`
    SELECT product.*, "storeId", store.currency AS "storeCurrency", brand."organizationId" AS "ownerId",
      price.minor AS own, stock.quantity, stock."overstockAbove",
      is_never_discounted(gtin, sku, "categoryHandle") AS "neverDiscounted"
    FROM unnest(${storeIds}::text[], ${gtins}::text[]) AS asked("storeId", gtin)
    JOIN "Store" AS store ON store.id = "storeId"
    JOIN "Product" AS product USING (gtin)
    LEFT JOIN "Brand" AS brand ON brand.handle = "brandHandle"
    LEFT JOIN "StorePrice" AS price USING (gtin, "storeId")
    LEFT JOIN "Stock" AS stock USING (gtin, "storeId")`;
  return rows.map(({ own, quantity, overstockAbove, storeCurrency, ...product }) => ({
    ...product,
    priceMinor: shelfPrice(product, { currency: storeCurrency }, own === null ? null : { minor: own })?.minor ?? null,
    listMinor: product.priceMinor,
    level: quantity === null ? null : stockLevelOf({ quantity, overstockAbove }),
  }));
}

/**
 * An item that a till names by its SKU. The till does not say which of the SKU's barcodes was on the pack, so
 * `otherGtins` lists the other possible barcodes.
 */
export type SkuItem = ShelfItem & { otherGtins?: string[] };

/** Finds the product or article of each SKU, and leaves out unknown SKUs. The GTIN of an article is `NO_GTIN`. */
export async function itemsBySku(
  db: Sql,
  store: Pick<Store, "id" | "currency">,
  skus: readonly string[],
): Promise<Map<string, SkuItem>> {
  if (skus.length === 0) return new Map();
  const productRows = await db.$queryRaw<
    { gtin: string }[]
  >`SELECT gtin FROM "Product" WHERE sku = ANY(${skus}::text[])`;
  const items = await shelfItems(
    db,
    store,
    productRows.map(({ gtin }) => gtin),
  );
  const products = groupBy(items, ({ sku }) => sku).flatMap(mergeItemsOfSku);
  const articles =
    products.length === new Set(skus).size
      ? []
      : await db.$queryRaw<(Product & Pick<Row, "ownerId" | "neverDiscounted">)[]>`
    SELECT article.*, ${NO_GTIN}::text AS gtin, "organizationId" AS "ownerId",
      is_never_discounted(NULL, sku, "categoryHandle") AS "neverDiscounted"
    FROM "Article" AS article LEFT JOIN "Brand" ON handle = "brandHandle" WHERE sku = ANY(${skus}::text[])`;
  const articleItems = articles.map((article) => ({
    ...article,
    storeId: store.id,
    priceMinor: shelfPrice(article, store, null)?.minor ?? null,
    listMinor: article.priceMinor,
    level: null,
  }));
  return new Map([...articleItems, ...products].map((item) => [item.sku ?? "", item]));
}

/**
 * Merges the products that share a SKU into one item, preferring a product that has a price. A discount ban on any of
 * the barcodes applies to the item. A barcode of another brand or category counts as a different product, so its offers
 * do not apply.
 */
function mergeItemsOfSku(items: ShelfItem[]): SkuItem[] {
  const [first, ...others] = items.toSorted(
    (a, b) => Number(a.priceMinor === null) - Number(b.priceMinor === null) || a.gtin.localeCompare(b.gtin),
  );
  if (!first) return [];
  const sameProduct = others.filter(
    ({ brandHandle, categoryHandle }) => brandHandle === first.brandHandle && categoryHandle === first.categoryHandle,
  );
  const neverDiscounted = items.some((item) => item.neverDiscounted);
  return [{ ...first, neverDiscounted, otherGtins: sameProduct.map(({ gtin }) => gtin) }];
}
