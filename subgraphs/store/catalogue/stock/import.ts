import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { priceRow } from "../../../../domain/imports/rows.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { type Importer, mapValidRows, validRows } from "../../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { requireCurrencyOf } from "../products/prices.ts";
import { storeFinder } from "../stores/stores.ts";

// The importer names each of these fields. When this stops compiling, add the new field to the importer and then here.
({ store: true, barcode: true, sku: true, price: true, stock: true, overstockAbove: true }) satisfies Record<
  keyof typeof priceRow.shape,
  true
>;

/** Imports stores' own prices and their stock. A value that a row leaves empty keeps its stored value. */
export function priceImporter({ db }: Runtime): Importer<Transaction> {
  return {
    kind: "prices",
    async check(rawRows) {
      const rows = mapValidRows(rawRows, (row) => {
        const { barcode, ...rest } = parseInput(priceRow, row);
        return { ...rest, barcode: barcode && parseGtin(barcode) };
      });
      const column = (name: "barcode" | "sku"): string[] => validRows(rows).flatMap((row) => row[name] ?? []);
      const findStore = await storeFinder(db);
      const products = await db.product.findMany({
        where: { OR: [{ gtin: { in: column("barcode") } }, { sku: { in: column("sku") } }] },
        select: { gtin: true, sku: true },
      });
      return mapValidRows(rows, ({ store: name, barcode, sku, price, stock, overstockAbove }) => {
        const store = requireFound(findStore(name), `store as "${name}"`);
        const [product, other] = products.filter((candidate) =>
          barcode ? candidate.gtin === barcode : sku && candidate.sku === sku,
        );
        if (other) throw new Refusal("INVALID_INPUT", `Several products have the SKU ${sku}. Give the barcode.`);
        if (price) requireCurrencyOf(store, price);
        return {
          storeId: store.id,
          gtin: requireFound(product, `product as ${barcode ?? sku}`).gtin,
          minor: price?.minor,
          quantity: stock,
          overstockAbove,
        };
      });
    },
    async store(tx, importId) {
      const [counts] = await tx.$queryRaw<{ total: number; created: number; changed: number }[]>`
        WITH entry AS (
          -- If several rows name the same product and store, the last row wins.
          SELECT DISTINCT ON (gtin, "storeId") given.*
          FROM "ImportRow",
            jsonb_to_record(row) AS given(gtin text, "storeId" text, minor bigint, quantity int, "overstockAbove" int)
          WHERE "importId" = ${importId} ORDER BY gtin, "storeId", position DESC
        ), written_prices AS (
          -- This step and the next write, and return, only the rows that are new or different.
          INSERT INTO "StorePrice" AS known (gtin, "storeId", minor)
          SELECT gtin, "storeId", minor FROM entry WHERE minor IS NOT NULL
          ON CONFLICT (gtin, "storeId") DO UPDATE SET minor = excluded.minor WHERE known.minor <> excluded.minor
          RETURNING gtin, "storeId"
        ), written_stock AS (
          INSERT INTO "Stock" AS known (gtin, "storeId", quantity, "overstockAbove")
          SELECT gtin, "storeId", quantity, "overstockAbove" FROM entry WHERE quantity IS NOT NULL
          ON CONFLICT (gtin, "storeId") DO UPDATE
          SET quantity = excluded.quantity,
            "overstockAbove" = coalesce(excluded."overstockAbove", known."overstockAbove")
          WHERE known.quantity <> excluded.quantity
            OR known."overstockAbove" IS DISTINCT FROM coalesce(excluded."overstockAbove", known."overstockAbove")
          RETURNING gtin, "storeId"
        )
        -- The joins see the tables as they were before this statement. An entry that had no price and no stock is new.
        SELECT (SELECT count(*)::int FROM entry) AS total, count(*)::int AS changed,
          count(*) FILTER (WHERE minor IS NULL AND quantity IS NULL)::int AS created
        FROM (TABLE written_prices UNION TABLE written_stock) AS written
        LEFT JOIN "StorePrice" USING (gtin, "storeId")
        LEFT JOIN "Stock" USING (gtin, "storeId")`;
      const { total = 0, created = 0, changed = 0 } = counts ?? {};
      return { created, updated: changed - created, unchanged: total - changed };
    },
  };
}
