import type { Money } from "../../../../domain/money/money.ts";
import type { Brand, Category, Product, StorePrice } from "../../../../generated/prisma/store/client.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { byKey, required, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader, Runtime } from "../../runtime.ts";
import type { ProductModel } from "../models.ts";
import { loadStore } from "../stores/loaders.ts";
import type { ProductInStore } from "./in-store.ts";
import { byProductInStore } from "./in-store.ts";
import { listPrice, shelfPrice } from "./prices.ts";
import type { ShelfItem } from "./shelf.ts";
import { shelfItemsOfPairs } from "./shelf.ts";

export const loadProduct: Loader<Product | null> = sharedLoader(({ sql }) =>
  byKey(
    (product) => product.gtin,
    (gtins) => sql.$queryRaw<Product[]>`SELECT * FROM "Product" WHERE gtin = ANY(${gtins})`,
  ),
);

export const loadBrand: Loader<Brand | null> = sharedLoader(({ sql }) =>
  byKey(
    (brand) => brand.handle,
    (handles) => sql.$queryRaw<Brand[]>`SELECT * FROM "Brand" WHERE handle = ANY(${handles})`,
  ),
);

export const loadCategory: Loader<Category | null> = sharedLoader(({ sql }) =>
  byKey(
    (category) => category.handle,
    (handles) => sql.$queryRaw<Category[]>`SELECT * FROM "Category" WHERE handle = ANY(${handles})`,
  ),
);

const loadStorePrice: Loader<StorePrice | null, ProductInStore> = sharedLoader(({ sql }) =>
  byProductInStore(
    (gtins, storeIds) => sql.$queryRaw<StorePrice[]>`
      SELECT * FROM unnest(${gtins}::text[], ${storeIds}::text[]) AS asked(gtin, "storeId")
      JOIN "StorePrice" USING (gtin, "storeId")`,
  ),
);

export const loadShelfItem: Loader<ShelfItem | null, ProductInStore> = sharedLoader(({ sql }) =>
  byProductInStore((gtins, storeIds) => shelfItemsOfPairs(sql, storeIds, gtins)),
);

/** Loads the product that a row refers to, so that it shows the price and stock of the row's store. */
export async function loadProductOf(runtime: Runtime, { gtin, storeId }: ProductInStore): Promise<ProductModel> {
  return { ...(await required(loadProduct(runtime, gtin))), storeId };
}

/** The product's shelf price in the store. Without a store, its list price. */
export async function priceInStore(runtime: Runtime, product: Product, storeId?: string): Promise<Money | null> {
  if (storeId === undefined) return listPrice(product);
  const [store, storePrice] = await Promise.all([
    loadStore(runtime, storeId),
    loadStorePrice(runtime, { gtin: product.gtin, storeId }),
  ]);
  return shelfPrice(product, requireFound(store, "store"), storePrice);
}
