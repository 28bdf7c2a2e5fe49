import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import type { Prisma, Product } from "../../../../generated/prisma/store/client.ts";
import { containing } from "../../../../platform/database/containing.ts";

/** Where the API promises a product, for an article or an unknown item. */
export function standInFor({ sku, name }: { sku: string | null; name: string | null }): Product {
  return {
    gtin: NO_GTIN,
    sku,
    name: name ?? "Unknown item",
    brandHandle: null,
    categoryHandle: null,
    priceMinor: null,
    currency: null,
  };
}

export function articlesWhere(search?: string | null): Prisma.ArticleWhereInput {
  return search ? { OR: [{ name: containing(search) }, { sku: search.trim() }] } : {};
}
