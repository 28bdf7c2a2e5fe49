import { loyaltyCardRow } from "../../../../domain/imports/rows.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { eachRow, goodRows, type Importer } from "../../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { unlinkedId } from "../history/customers.ts";

/**
 * What a row leaves empty stays as it is. A card follows its customer to the account that is linked, now or later. One that
 * was linked straight to an account without a customer number stays with it.
 */
export function cardImporter(runtime: Runtime): Importer<Transaction> {
  return {
    kind: "cards",
    async check(given) {
      const rows = eachRow(given, (row) => parseInput(loyaltyCardRow, row));
      const numbers = goodRows(rows).flatMap(({ number, customer }) => (customer ? [] : [number]));
      const known = await runtime.db.loyaltyCard.findMany({ where: { number: { in: numbers } } });
      return eachRow(rows, (row) => {
        if (row.customer) return { ...row, unlinkedId: unlinkedId(runtime, row.customer) };
        if (known.some(({ number }) => number === row.number)) return row;
        throw new Refusal("INVALID_INPUT", "A new card needs its customer's number.");
      });
    },
    async store(tx, importId) {
      const total = await tx.$executeRaw`
        CREATE TEMP TABLE entry ON COMMIT DROP AS
        SELECT DISTINCT ON (number) given.* FROM "ImportRow", jsonb_to_record(row) AS given(number text, customer text, "unlinkedId" text, blocked boolean)
        WHERE "importId" = ${importId} ORDER BY number, position DESC`;
      await tx.$executeRaw`ANALYZE entry`;
      await tx.$executeRaw`INSERT INTO "Shopper" (id, "customerNumber") SELECT DISTINCT "unlinkedId", customer FROM entry WHERE customer IS NOT NULL ON CONFLICT DO NOTHING`;
      await tx.$executeRaw`
        UPDATE entry SET customer = NULL FROM "LoyaltyCard" AS card JOIN "Shopper" AS holder ON holder.id = card."shopperId"
        WHERE card.number = entry.number AND holder."customerNumber" IS NULL`;
      const updated = await tx.$executeRaw`
        UPDATE "LoyaltyCard" AS card SET "shopperId" = coalesce(shopper.id, card."shopperId"), blocked = coalesce(entry.blocked, card.blocked)
        FROM entry LEFT JOIN "Shopper" AS shopper ON "customerNumber" = customer
        WHERE card.number = entry.number AND (card."shopperId" <> shopper.id OR card.blocked <> entry.blocked)`;
      const created = await tx.$executeRaw`
        INSERT INTO "LoyaltyCard" (number, "shopperId", blocked)
        SELECT number, shopper.id, coalesce(blocked, false) FROM entry JOIN "Shopper" AS shopper ON "customerNumber" = customer ON CONFLICT DO NOTHING`;
      return { created, updated, unchanged: total - created - updated };
    },
  };
}
