// An article is an item that has a SKU but no barcode.
import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import type { Article, Product } from "../../../../generated/prisma/store/client.ts";
import { containing } from "../../../../platform/database/containing.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime } from "../../runtime.ts";

/** A placeholder for an article or an unknown item, for the fields where the API must return a `Product`. */
export function placeholderProduct({ sku, name }: { sku: string | null; name: string | null }): Product {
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

export function listArticles(
  { db }: Runtime,
  { search, ...args }: PageArguments & { search?: string | null },
): Promise<Connection<Article>> {
  const where = search ? { OR: [{ name: containing(search) }, { sku: search.trim() }] } : {};
  return paginate(args, "sku", (page) => db.article.findMany({ ...page, where, orderBy: { sku: "asc" } }));
}
