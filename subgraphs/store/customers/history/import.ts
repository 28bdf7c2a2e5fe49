import { createHmac } from "node:crypto";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { purchaseRow } from "../../../../domain/imports/rows.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { eachRow, type Importer } from "../../../../platform/subgraph/import-staging.ts";
import { storesByName } from "../../catalogue/stores/stores.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { markPurchasesChanged } from "./changed.ts";
import { unlinkedId } from "./customers.ts";

/**
 * Purchases that were made before Aislewise, or beside it. They are history only: no stock, budget or ledger moves. A line is
 * known by what it says and by how many like it came before in its file, so twins both count and a second import adds nothing.
 */
export function purchaseImporter(runtime: Runtime): Importer<Transaction> {
  const { db, keys, clock } = runtime;
  return {
    kind: "purchases",
    async check(rows) {
      const storeNamed = await storesByName(db);
      return eachRow(rows, (row) => {
        const { amount, barcode, ...given } = parseInput(purchaseRow, row);
        if (given.at > after(clock(), DAY))
          throw new Refusal("INVALID_INPUT", `${given.at.toISOString()} is in the future.`);
        const line = { ...given, ...amount, barcode: barcode && parseGtin(barcode) };
        const fingerprint = createHmac("sha256", keys("past purchase"))
          .update(JSON.stringify(Object.values(line)))
          .digest("base64url")
          .slice(0, 22);
        return {
          ...line,
          fingerprint,
          storeId: line.store && storeNamed(line.store)?.id,
          unlinkedId: line.customer && unlinkedId(runtime, line.customer),
        };
      });
    },
    async store(tx, importId) {
      // An export has the tills' own sales too, which are here already.
      await tx.$executeRaw`
        CREATE TEMP TABLE entry ON COMMIT DROP AS
        SELECT * FROM (
          SELECT given.*, fingerprint || row_number() OVER (PARTITION BY fingerprint COLLATE "C") AS id
          FROM "ImportRow", jsonb_to_record(row) AS given(customer text, "unlinkedId" text, receipt text, store text, "storeId" text, at timestamptz, barcode text, sku text, quantity float8, minor bigint, currency text, fingerprint text)
          WHERE "importId" = ${importId}
        ) AS line
        WHERE NOT EXISTS (SELECT FROM "PastLine" WHERE id = line.id) AND NOT EXISTS (SELECT FROM "Receipt" WHERE id = line.receipt)`;
      await tx.$executeRaw`ANALYZE entry`;
      await tx.$executeRaw`INSERT INTO "Shopper" (id, "customerNumber") SELECT DISTINCT "unlinkedId", customer FROM entry WHERE customer IS NOT NULL ON CONFLICT DO NOTHING`;
      const created = await tx.$executeRaw`
        INSERT INTO "PastLine" (id, "shopperId", receipt, store, "storeId", at, barcode, sku, gtin, quantity, minor, currency)
        SELECT entry.id, shopper.id, receipt, store, "storeId", at, barcode, sku,
          coalesce(barcode, (SELECT min(gtin) FROM "Product" WHERE sku = entry.sku)), quantity, minor, currency
        FROM entry LEFT JOIN "Shopper" AS shopper ON "customerNumber" = customer`;
      if (created > 0) await markPurchasesChanged(tx);
      return { created, updated: 0, unchanged: (await tx.importRow.count({ where: { importId } })) - created };
    },
  };
}
