import { z } from "zod";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import type { Product } from "../../../../generated/prisma/store/client.ts";
import type { StockSetInput } from "../../../../generated/schema/store.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput, wholeNumber } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { requireStore } from "../stores/stores.ts";

const stockInput = z.object({
  quantity: wholeNumber(0, 1_000_000_000).nullish(),
  overstockAbove: wholeNumber(0, 1_000_000_000).nullish(),
} satisfies Record<Exclude<keyof StockSetInput, "barcode" | "storeId">, z.ZodType>);

/** Without a quantity, the store stops counting the product. */
export async function setStock({ db }: Runtime, input: StockSetInput): Promise<Product> {
  const { quantity, overstockAbove } = parseInput(stockInput, input);
  const gtin = parseGtin(input.barcode, "barcode");
  const store = await requireStore(db, input.storeId);
  const key = { gtin, storeId: store.id };
  const product = requireFound(await db.product.findUnique({ where: { gtin } }), "product", "barcode");
  if (typeof quantity !== "number") await db.stock.deleteMany({ where: key });
  else
    await db.stock.upsert({
      where: { gtin_storeId: key },
      create: { ...key, quantity, overstockAbove },
      update: { quantity, overstockAbove },
    });
  return product;
}

/**
 * Adds the lines' quantities to the stock, or subtracts them, for the products that the store counts. Stock may go
 * below zero, because a till never refuses to sell what the shopper is holding.
 */
export async function moveStock(
  tx: Transaction,
  storeId: string,
  lines: readonly { gtin: string | null; quantity: number }[],
  sign: 1 | -1,
): Promise<void> {
  const moves = lines.flatMap(({ gtin, quantity }) => (gtin ? [{ gtin, by: sign * quantity }] : []));
  if (moves.length === 0) return;
  await tx.$executeRaw`
    WITH locked AS (
      -- Sum the moves for each product, and lock the rows in GTIN order to avoid deadlocks.
      SELECT gtin, by FROM "Stock" JOIN (
        SELECT gtin, sum(move.by) AS by
        FROM jsonb_to_recordset(${JSON.stringify(moves)}::jsonb) AS move(gtin text, by int) GROUP BY gtin
      ) AS moves USING (gtin)
      WHERE "storeId" = ${storeId} ORDER BY gtin FOR NO KEY UPDATE OF "Stock"
    )
    -- The bounds keep the quantity within a 32-bit integer.
    UPDATE "Stock" SET quantity = least(greatest(quantity + by, -2000000000), 2000000000)
    FROM locked WHERE "storeId" = ${storeId} AND "Stock".gtin = locked.gtin`;
}
