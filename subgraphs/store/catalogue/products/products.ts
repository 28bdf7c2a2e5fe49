import type { z } from "zod";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { productRow } from "../../../../domain/imports/rows.ts";
import { toHandle } from "../../../../domain/names/handles.ts";
import type { Category, Prisma, Product } from "../../../../generated/prisma/store/client.ts";
import type { ProductInput } from "../../../../generated/schema/store.ts";
import { containing } from "../../../../platform/database/containing.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";

/** A product's columns, with the brand and the categories that may have to be created for it. */
export type ProductEntry = Omit<Product, "gtin" | "priceMinor"> & {
  gtin: string | null;
  priceMinor: number | null;
  brandName: string | null;
  /** Its category and all above it, from the top down. */
  categoryPath: Category[];
};

export function toProductEntry({
  barcode,
  sku,
  name,
  brand,
  category,
  price,
}: z.infer<typeof productRow>): ProductEntry {
  const names = (category ?? "")
    .split(">")
    .map((step) => step.trim())
    .filter(Boolean);
  const categoryPath = names.map((step, depth) => ({
    name: step,
    handle: names
      .slice(0, depth + 1)
      .map(toHandle)
      .join("/"),
  }));
  return {
    gtin: typeof barcode === "string" ? parseGtin(barcode, "barcode") : null,
    sku,
    name,
    brandHandle: brand && toHandle(brand),
    brandName: brand,
    categoryHandle: categoryPath.at(-1)?.handle ?? null,
    categoryPath,
    priceMinor: price?.minor ?? null,
    currency: price?.currency ?? null,
  };
}

// Parsing drops unknown fields, so every field of the input must be in the schema.
productRow.shape satisfies Record<keyof ProductInput, z.ZodType>;

export async function saveProduct({ db }: Runtime, input: ProductInput): Promise<Product> {
  const { brandName, categoryPath, gtin, sku, ...entry } = toProductEntry(parseInput(productRow, input));
  const product = { ...entry, gtin: gtin ?? "", sku: sku ?? undefined };
  return db.$transaction(async (tx) => {
    if (product.brandHandle && brandName) {
      await tx.brand.createMany({ data: { handle: product.brandHandle, name: brandName }, skipDuplicates: true });
    }
    await tx.category.createMany({ data: categoryPath, skipDuplicates: true });
    return tx.product.upsert({ where: { gtin: product.gtin }, create: product, update: product });
  });
}

export function listProducts(
  { db }: Runtime,
  { search, category, ...args }: PageArguments & { search?: string | null; category?: string | null },
): Promise<Connection<Product>> {
  const where = productsWhere(search, category);
  return paginate(args, "gtin", (page) =>
    db.product.findMany({ ...page, where, orderBy: [{ name: "asc" }, { gtin: "asc" }] }),
  );
}

export function listCategories({ db }: Runtime, args: PageArguments): Promise<Connection<Category>> {
  return paginate(args, "handle", (page) => db.category.findMany({ ...page, orderBy: { handle: "asc" } }));
}

export function productsWhere(search?: string | null, category?: string | null): Prisma.ProductWhereInput {
  const filters: Prisma.ProductWhereInput[] = [];
  if (search) {
    const name = containing(search);
    filters.push({
      OR: [
        { name },
        { brand: { name } },
        { category: { name } },
        { gtin: search.trim().padStart(14, "0") },
        { sku: search.trim() },
      ],
    });
  }
  if (category)
    filters.push({ OR: [{ categoryHandle: category }, { categoryHandle: { startsWith: `${category}/` } }] });
  return { AND: filters };
}
