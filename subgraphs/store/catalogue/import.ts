import { z } from "zod";
import type { ProductImportAppendInput, ProductImportCommitInput } from "../../../generated/schema/store.ts";
import { MAX_IMPORT_BATCH, productInput } from "../../../platform/catalogue/product-input.ts";
import { ADVISORY_LOCK } from "../../../platform/database/locks.ts";
import { found } from "../../../platform/errors/refusal.ts";
import { list, parseInput } from "../../../platform/input/parse.ts";
import { after, DAY, MINUTE } from "../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { requirePartner, setOwner } from "./brands.ts";
import { toEntry } from "./products.ts";

// An import is staged batch by batch and enters the catalogue in one transaction, so a file of any size is all or nothing.

export interface ImportCounts {
  created: number;
  updated: number;
  unchanged: number;
}

export async function startImport({ db, clock }: Runtime): Promise<string> {
  return (await db.productImport.create({ data: { startedAt: clock() } })).id;
}

export async function appendToImport({ db }: Runtime, input: ProductImportAppendInput): Promise<string> {
  const { importId } = input;
  const { products } = parseInput(z.object({ products: list(productInput, MAX_IMPORT_BATCH) }), input);
  const entries = new Map(
    products.map((product, index) => toEntry(product, "products", index)).map((entry) => [entry.gtin, entry]),
  );

  await db.$transaction(async (tx) => {
    await lockImport(tx, importId);
    await tx.productImportRow.deleteMany({ where: { importId, gtin: { in: [...entries.keys()] } } });
    await tx.productImportRow.createMany({ data: [...entries.values()].map((entry) => ({ ...entry, importId })) });
  });
  return importId;
}

export async function commitImport(
  runtime: Runtime,
  { importId, brands }: ProductImportCommitInput,
): Promise<ImportCounts> {
  const assignments = [...(brands ?? []).entries()];
  for (const [index, assignment] of assignments)
    await requirePartner(runtime, assignment.organizationId, "brands", index, "organizationId");

  return runtime.db.$transaction(
    async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.importProducts})`;
      await lockImport(tx, importId);
      await addBrandsAndCategories(tx, importId);
      const counts = await mergeProducts(tx, importId);
      for (const [index, assignment] of assignments) await setOwner(tx, assignment, "brands", index);
      await tx.productImport.delete({ where: { id: importId } });
      return counts;
    },
    { timeout: 2 * MINUTE },
  );
}

export async function dropStaleImports({ db, clock }: Runtime): Promise<void> {
  await db.productImport.deleteMany({ where: { startedAt: { lt: after(clock(), -DAY) } } });
}

async function lockImport(tx: Transaction, id: string): Promise<void> {
  const [open] = await tx.$queryRaw<{ id: string }[]>`SELECT id FROM "ProductImport" WHERE id = ${id} FOR UPDATE`;
  found(open, "open import", "importId");
}

/** Of several spellings of one new name, the most frequent is kept. */
async function addBrandsAndCategories(tx: Transaction, importId: string): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO "Brand" (handle, name)
    SELECT "brandHandle", mode() WITHIN GROUP (ORDER BY "brandName") FROM "ProductImportRow"
    WHERE "importId" = ${importId} AND "brandHandle" IS NOT NULL GROUP BY "brandHandle"
    ON CONFLICT DO NOTHING`;
  await tx.$executeRaw`
    INSERT INTO "Category" (handle, name)
    SELECT step.handle, mode() WITHIN GROUP (ORDER BY step.name)
    FROM "ProductImportRow" AS entry, jsonb_to_recordset(entry."categoryPath") AS step(handle text, name text)
    WHERE entry."importId" = ${importId} GROUP BY step.handle
    ON CONFLICT DO NOTHING`;
}

async function mergeProducts(tx: Transaction, importId: string): Promise<ImportCounts> {
  const total = await tx.productImportRow.count({ where: { importId } });
  const updated = await tx.$executeRaw`
    WITH merged AS (
      SELECT gtin, entry.name,
        coalesce(entry."brandHandle", known."brandHandle") AS "brandHandle",
        coalesce(entry."categoryHandle", known."categoryHandle") AS "categoryHandle",
        coalesce(entry."priceMinor", known."priceMinor") AS "priceMinor",
        coalesce(entry.currency, known.currency) AS currency
      FROM "ProductImportRow" AS entry JOIN "Product" AS known USING (gtin) WHERE entry."importId" = ${importId}
    )
    UPDATE "Product" AS known
    SET (name, "brandHandle", "categoryHandle", "priceMinor", currency) =
      (merged.name, merged."brandHandle", merged."categoryHandle", merged."priceMinor", merged.currency)
    FROM merged
    WHERE known.gtin = merged.gtin
      AND (known.name, known."brandHandle", known."categoryHandle", known."priceMinor", known.currency) IS DISTINCT FROM
        (merged.name, merged."brandHandle", merged."categoryHandle", merged."priceMinor", merged.currency)`;
  const created = await tx.$executeRaw`
    INSERT INTO "Product" (gtin, name, "brandHandle", "categoryHandle", "priceMinor", currency)
    SELECT gtin, name, "brandHandle", "categoryHandle", "priceMinor", currency FROM "ProductImportRow"
    WHERE "importId" = ${importId}
    ON CONFLICT DO NOTHING`;
  return { created, updated, unchanged: total - created - updated };
}
