import { BASKET_LIMITS } from "../../../../domain/pricing/input.ts";
import type { PurchaseLine } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { ERASED_SHOPPER_ID } from "../../../../platform/own-data/erased.ts";
import type { Runtime } from "../../runtime.ts";

type Row = Omit<PurchaseLine, "amount" | "shopper"> & {
  id: string;
  shopperId: string | null;
  customerNumber: string | null;
  minor: number;
  currency: string;
};

/**
 * Lists the imported purchase lines, and then the tills' own lines, net of returns. A line carries only a ticket for
 * its shopper, so the privacy gate decides who may see the customer.
 */
export function purchaseLines(
  { db, tickets }: Runtime,
  caller: Caller,
  args: PageArguments,
): Promise<Connection<PurchaseLine & { id: string }>> {
  return paginate(args, "id", async ({ take, cursor }) => {
    // A line's id, and so the cursor, is "past <id>" or "till <receipt id> <position>".
    const [source, from = "", position = "0"] = (cursor?.id ?? "past").split(" ");
    const afterReceipt = source === "till" ? from : "";
    const afterPosition = Number.parseInt(position, 10) % BASKET_LIMITS.lines || 0;
    const rows = await db.$queryRaw<Row[]>`
      SELECT line.*, "customerNumber" FROM (
        -- Part 0: imported lines, except those of erased shoppers. It is empty once the cursor is in part 1.
        (SELECT 'past ' || id AS id, 0 AS part, id AS key, 0 AS position,
           "shopperId", receipt, store, at, barcode, sku, quantity, minor::float8, currency
         FROM "PastLine"
         WHERE ${source === "past"} AND id > ${from} AND "shopperId" IS DISTINCT FROM ${ERASED_SHOPPER_ID}
         ORDER BY key LIMIT ${take})
        UNION ALL
        -- Part 1: lines sold at a till.
        (SELECT concat_ws(' ', 'till', receipt, position), 1, receipt, position,
           "shopperId", receipt, coalesce(code, name), at, gtin, sku, quantity, minor::float8, purchase.currency
         FROM "TillPurchase" AS purchase JOIN "Store" AS store ON store.id = "storeId"
         WHERE (receipt, position) > (${afterReceipt}, ${afterPosition})
         ORDER BY receipt, position LIMIT ${take})
      ) AS line
      LEFT JOIN "Shopper" AS shopper ON shopper.id = "shopperId"
      ORDER BY part, key, position LIMIT ${take}`;
    return rows.map(({ shopperId, customerNumber, minor, currency, ...line }) => ({
      ...line,
      amount: { minor, currency },
      shopper:
        shopperId && customerNumber
          ? tickets.issue(caller, { shopperId, customerNumber, purpose: "ADMINISTRATION" })
          : null,
    }));
  });
}
