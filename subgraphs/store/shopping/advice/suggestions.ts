// Products that an adviser can suggest. They depend only on the product, never on the shopper. Each function returns
// GTINs, best first.
import type { Runtime } from "../../runtime.ts";

/** How many of the latest baskets that contain a product are examined. Receipt ids sort by time. */
const BASKETS = 1000;

/** Products of other categories that are most often in the same basket. */
export async function crossSell({ db }: Runtime, gtin: string): Promise<string[]> {
  const rows = await db.$queryRaw<{ gtin: string }[]>`
    WITH baskets AS (
      SELECT "receiptId" FROM "ReceiptLine" WHERE gtin = ${gtin} AND returned < quantity
      ORDER BY "receiptId" DESC LIMIT ${BASKETS}
    )
    SELECT gtin FROM baskets JOIN "ReceiptLine" USING ("receiptId") JOIN "Product" USING (gtin)
    WHERE gtin <> ${gtin} AND returned < quantity
      -- IS NOT TRUE also keeps a product when either category is null.
      AND ("categoryHandle" = (SELECT "categoryHandle" FROM "Product" WHERE gtin = ${gtin})) IS NOT TRUE
    GROUP BY gtin ORDER BY count(*) DESC, gtin LIMIT 4`;
  return rows.map((row) => row.gtin);
}

/**
 * More expensive products of the same category: first those that are bought with the same things as this product, then
 * the nearest in price.
 */
export async function upSell(runtime: Runtime, gtin: string): Promise<string[]> {
  const companions = await crossSell(runtime, gtin);
  const rows = await runtime.db.$queryRaw<{ gtin: string }[]>`
    WITH baskets AS (
      -- The latest baskets with something that is often bought with this product.
      SELECT DISTINCT "receiptId" FROM "ReceiptLine" WHERE gtin = ANY(${companions}::text[]) AND returned < quantity
      ORDER BY "receiptId" DESC LIMIT ${BASKETS}
    )
    SELECT dearer.gtin FROM "Product" AS own
      JOIN "Product" AS dearer USING ("categoryHandle", currency)
      LEFT JOIN (baskets JOIN "ReceiptLine" AS line USING ("receiptId"))
        ON line.gtin = dearer.gtin AND returned < quantity
    WHERE own.gtin = ${gtin} AND dearer."priceMinor" > own."priceMinor"
    GROUP BY dearer.gtin ORDER BY count(line.gtin) DESC, dearer."priceMinor", dearer.gtin LIMIT 3`;
  return rows.map((row) => row.gtin);
}
