import { productRow } from "../../../../domain/imports/rows.ts";
import type { ProductsImportInput } from "../../../../generated/schema/store.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { type ImportCounts, type Importer, mapValidRows } from "../../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { requirePartner, setBrandOwner } from "./brands.ts";
import { type ProductEntry, toProductEntry } from "./products.ts";

export async function productImporter(
  runtime: Runtime,
  { brands }: ProductsImportInput,
): Promise<Importer<Transaction>> {
  const assignments = [...(brands ?? []).entries()];
  for (const [index, { organizationId }] of assignments)
    await requirePartner(runtime, organizationId, "brands", index, "organizationId");
  return {
    kind: "products",
    check: async (rows) =>
      mapValidRows(rows, (row) => {
        const entry = toProductEntry(parseInput(productRow, row));
        if (entry.gtin ?? entry.sku) return entry;
        throw new Refusal("INVALID_INPUT", "A product needs a barcode or a SKU.");
      }),
    async store(tx, importId) {
      const counts = await storeProducts(tx, importId);
      for (const [index, assignment] of assignments) await setBrandOwner(tx, assignment, "brands", index);
      return counts;
    },
  };
}

// The SQL below names each of these fields. When this stops compiling, add the new field to the SQL and then here.
({
  gtin: true,
  sku: true,
  name: true,
  brandHandle: true,
  brandName: true,
  categoryHandle: true,
  categoryPath: true,
  priceMinor: true,
  currency: true,
}) satisfies Record<keyof ProductEntry, true>;

/**
 * Stores each row with a barcode as a product, and each other row as an article. A value that a row leaves empty keeps
 * its stored value.
 */
async function storeProducts(tx: Transaction, importId: string): Promise<ImportCounts> {
  // If several rows have the same barcode (or no barcode and the same SKU), the last row wins.
  const total = await tx.$executeRaw`
    CREATE TEMP TABLE entry ON COMMIT DROP AS
    SELECT DISTINCT ON (coalesce(gtin, '#' || sku) COLLATE "C") given.*
    FROM "ImportRow", jsonb_to_record(row) AS given(
      gtin text, sku text, name text, "brandHandle" text, "brandName" text,
      "categoryHandle" text, "categoryPath" jsonb, "priceMinor" bigint, currency text
    )
    WHERE "importId" = ${importId} ORDER BY coalesce(gtin, '#' || sku) COLLATE "C", position DESC`;
  await tx.$executeRaw`ANALYZE entry`;

  // Add new brands and categories. If a name has several spellings, the most frequent spelling is kept.
  await tx.$executeRaw`
    INSERT INTO "Brand" (handle, name)
    SELECT DISTINCT ON ("brandHandle") "brandHandle", "brandName" FROM entry WHERE "brandHandle" IS NOT NULL
    GROUP BY 1, 2 ORDER BY 1, count(*) DESC, 2 ON CONFLICT DO NOTHING`;
  await tx.$executeRaw`
    INSERT INTO "Category" (handle, name)
    SELECT DISTINCT ON (handle) handle, name
    FROM (SELECT "categoryPath", count(*) FROM entry GROUP BY 1) AS path,
      jsonb_to_recordset("categoryPath") AS step(handle text, name text)
    GROUP BY 1, 2 ORDER BY 1, sum(count) DESC, 2 ON CONFLICT DO NOTHING`;

  // Update the existing products, and then the existing articles. Only the rows that differ are written and counted.
  let updated = await tx.$executeRaw`
    WITH merged AS (
      SELECT gtin, entry.name, coalesce(entry.sku, known.sku) AS sku,
        coalesce(entry."brandHandle", known."brandHandle") AS brand,
        coalesce(entry."categoryHandle", known."categoryHandle") AS category,
        coalesce(entry."priceMinor", known."priceMinor") AS minor, coalesce(entry.currency, known.currency) AS currency
      FROM entry JOIN "Product" AS known USING (gtin)
    )
    UPDATE "Product" AS known
    SET (name, sku, "brandHandle", "categoryHandle", "priceMinor", currency)
      = (merged.name, merged.sku, brand, category, minor, merged.currency)
    FROM merged WHERE known.gtin = merged.gtin
      AND (known.name, known.sku, "brandHandle", "categoryHandle", "priceMinor", known.currency)
        IS DISTINCT FROM (merged.name, merged.sku, brand, category, minor, merged.currency)`;
  updated += await tx.$executeRaw`
    WITH merged AS (
      SELECT sku, entry.name, coalesce(entry."brandHandle", known."brandHandle") AS brand,
        coalesce(entry."categoryHandle", known."categoryHandle") AS category,
        coalesce(entry."priceMinor", known."priceMinor") AS minor, coalesce(entry.currency, known.currency) AS currency
      FROM entry JOIN "Article" AS known USING (sku) WHERE gtin IS NULL
    )
    UPDATE "Article" AS known
    SET (name, "brandHandle", "categoryHandle", "priceMinor", currency)
      = (merged.name, brand, category, minor, merged.currency)
    FROM merged WHERE known.sku = merged.sku
      AND (known.name, "brandHandle", "categoryHandle", "priceMinor", known.currency)
        IS DISTINCT FROM (merged.name, brand, category, minor, merged.currency)`;

  // Insert the new products and articles.
  let created = await tx.$executeRaw`
    INSERT INTO "Product" (gtin, sku, name, "brandHandle", "categoryHandle", "priceMinor", currency)
    SELECT gtin, sku, name, "brandHandle", "categoryHandle", "priceMinor", currency
    FROM entry WHERE gtin IS NOT NULL ON CONFLICT DO NOTHING`;
  created += await tx.$executeRaw`
    INSERT INTO "Article" (sku, name, "brandHandle", "categoryHandle", "priceMinor", currency)
    SELECT sku, name, "brandHandle", "categoryHandle", "priceMinor", currency
    FROM entry WHERE gtin IS NULL ON CONFLICT DO NOTHING`;

  // Link the imported purchases that named only a SKU to the product that now has this SKU.
  await tx.$executeRaw`
    UPDATE "PastLine" AS line SET gtin = entry.gtin
    FROM entry WHERE line.gtin IS NULL AND line.sku = entry.sku AND entry.gtin IS NOT NULL`;
  return { created, updated, unchanged: total - created - updated };
}
