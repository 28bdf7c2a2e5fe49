import { createHmac } from "node:crypto";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { purchaseRow } from "../../../../domain/imports/rows.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { type Importer, mapValidRows } from "../../../../platform/subgraph/import-staging.ts";
import { storeFinder } from "../../catalogue/stores/stores.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { markPurchasesChanged } from "./changed.ts";
import { unlinkedId } from "./customers.ts";

// The SQL below names each of these fields. When this stops compiling, add the new field to the SQL and then here.
({
  customer: true,
  receipt: true,
  store: true,
  at: true,
  barcode: true,
  sku: true,
  quantity: true,
  amount: true,
}) satisfies Record<keyof typeof purchaseRow.shape, true>;

/**
 * Imports purchases that were made before Aislewise was installed, or at tills that do not use it. They are history
 * only, and change no stock, budget or ledger.
 *
 * A line's id is a hash of its content, plus its number among the identical lines of its file. So two identical lines
 * both count, and importing the same file again adds nothing.
 */
export function purchaseImporter(runtime: Runtime): Importer<Transaction> {
  const { db, keys, clock } = runtime;
  return {
    kind: "purchases",
    async check(rows) {
      const findStore = await storeFinder(db);
      return mapValidRows(rows, (row) => {
        const { amount, barcode, ...fields } = parseInput(purchaseRow, row);
        if (fields.at > after(clock(), DAY))
          throw new Refusal("INVALID_INPUT", `${fields.at.toISOString()} is in the future.`);
        const line = { ...fields, ...amount, barcode: barcode && parseGtin(barcode) };
        // Stored ids depend on these values and their order. Changing either would import old files a second time.
        const fingerprint = createHmac("sha256", keys("past purchase"))
          .update(JSON.stringify(Object.values(line)))
          .digest("base64url")
          .slice(0, 22);
        return {
          ...line,
          fingerprint,
          storeId: line.store && findStore(line.store)?.id,
          unlinkedId: line.customer && unlinkedId(runtime, line.customer),
        };
      });
    },
    async store(tx, importId) {
      // Keep only the new lines. A file that was exported from here also has the tills' own sales, so skip those too.
      await tx.$executeRaw`
        CREATE TEMP TABLE entry ON COMMIT DROP AS
        SELECT * FROM (
          SELECT given.*, fingerprint || row_number() OVER (PARTITION BY fingerprint COLLATE "C") AS id
          FROM "ImportRow", jsonb_to_record(row) AS given(
            customer text, "unlinkedId" text, receipt text, store text, "storeId" text, at timestamptz,
            barcode text, sku text, quantity float8, minor bigint, currency text, fingerprint text
          )
          WHERE "importId" = ${importId}
        ) AS line
        WHERE NOT EXISTS (SELECT FROM "PastLine" WHERE id = line.id)
          AND NOT EXISTS (SELECT FROM "Receipt" WHERE id = line.receipt)`;
      await tx.$executeRaw`ANALYZE entry`;
      // Create a placeholder shopper for each new customer number.
      await tx.$executeRaw`
        INSERT INTO "Shopper" (id, "customerNumber")
        SELECT DISTINCT "unlinkedId", customer FROM entry WHERE customer IS NOT NULL ON CONFLICT DO NOTHING`;
      const created = await tx.$executeRaw`
        INSERT INTO "PastLine"
          (id, "shopperId", receipt, store, "storeId", at, barcode, sku, gtin, quantity, minor, currency)
        SELECT entry.id, shopper.id, receipt, store, "storeId", at, barcode, sku,
          coalesce(barcode, (SELECT min(gtin) FROM "Product" WHERE sku = entry.sku)), quantity, minor, currency
        FROM entry LEFT JOIN "Shopper" AS shopper ON "customerNumber" = customer`;
      if (created > 0) await markPurchasesChanged(tx);
      const total = await tx.importRow.count({ where: { importId } });
      return { created, updated: 0, unchanged: total - created };
    },
  };
}
