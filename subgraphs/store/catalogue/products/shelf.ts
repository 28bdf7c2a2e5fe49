import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import { groupBy } from "../../../../domain/pricing/units.ts";
import type { Product, Store } from "../../../../generated/prisma/store/client.ts";
import type { StockLevel } from "../../../../generated/schema/store.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { shelfPrice } from "./prices.ts";
import { levelOf } from "./stock-level.ts";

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
  if (distinct.length === 0) return Promise.resolve([]);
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

/** A till that names an item by its SKU does not say which of its barcodes was on the pack. */
export type SkuItem = ShelfItem & { otherGtins?: string[] };

/** The product or article of each SKU that the chain has. An article has `NO_GTIN`. */
export async function itemsBySku(
  db: Sql,
  store: Pick<Store, "id" | "currency">,
  skus: readonly string[],
): Promise<Map<string, SkuItem>> {
  if (skus.length === 0) return new Map();
  const found = await db.$queryRaw<{ gtin: string }[]>`SELECT gtin FROM "Product" WHERE sku = ANY(${skus}::text[])`;
  const items = await shelfItems(
    db,
    store,
    found.map(({ gtin }) => gtin),
  );
  const products = groupBy(items, ({ sku }) => sku).flatMap(asOneItem);
  const articles =
    products.length === new Set(skus).size
      ? []
      : await db.$queryRaw<(Product & Pick<Row, "ownerId" | "neverDiscounted">)[]>`
    SELECT article.*, ${NO_GTIN}::text AS gtin, "organizationId" AS "ownerId", is_never_discounted(NULL, sku, "categoryHandle") AS "neverDiscounted"
    FROM "Article" AS article LEFT JOIN "Brand" ON handle = "brandHandle" WHERE sku = ANY(${skus}::text[])`;
  const shelved = articles.map((article) => ({
    ...article,
    storeId: store.id,
    priceMinor: shelfPrice(article, store, null)?.minor ?? null,
    listMinor: article.priceMinor,
    level: null,
  }));
  return new Map([...shelved, ...products].map((item) => [item.sku ?? "", item]));
}

/** A ban on one barcode holds for all. One of another brand or category is another product, whose offers do not count. */
function asOneItem(ofOneSku: ShelfItem[]): SkuItem[] {
  const [first, ...others] = ofOneSku.toSorted(
    (a, b) => Number(a.priceMinor === null) - Number(b.priceMinor === null) || a.gtin.localeCompare(b.gtin),
  );
  if (!first) return [];
  const alike = others.filter(
    ({ brandHandle, categoryHandle }) => brandHandle === first.brandHandle && categoryHandle === first.categoryHandle,
  );
  const neverDiscounted = ofOneSku.some((item) => item.neverDiscounted);
  return [{ ...first, neverDiscounted, otherGtins: alike.map(({ gtin }) => gtin) }];
}
