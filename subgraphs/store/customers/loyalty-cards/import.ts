import { loyaltyCardRow } from "../../../../domain/imports/rows.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { type Importer, mapValidRows, validRows } from "../../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { unlinkedId } from "../history/customers.ts";

// The SQL below names each of these fields. When this stops compiling, add the new field to the SQL and then here.
({ number: true, customer: true, blocked: true }) satisfies Record<keyof typeof loyaltyCardRow.shape, true>;

/**
 * Imports loyalty cards. A value that a row leaves empty keeps its stored value. A card follows its customer to the
 * account that the customer is linked to, now or later. But a card that was given directly to an account without a
 * customer number stays with that account.
 */
export function cardImporter(runtime: Runtime): Importer<Transaction> {
  return {
    kind: "cards",
    async check(rawRows) {
      const rows = mapValidRows(rawRows, (row) => parseInput(loyaltyCardRow, row));
      const numbersWithoutCustomer = validRows(rows).flatMap(({ number, customer }) => (customer ? [] : [number]));
      const existingCards = await runtime.db.loyaltyCard.findMany({
        where: { number: { in: numbersWithoutCustomer } },
      });
      return mapValidRows(rows, (row) => {
        if (row.customer) return { ...row, unlinkedId: unlinkedId(runtime, row.customer) };
        if (existingCards.some(({ number }) => number === row.number)) return row;
        throw new Refusal("INVALID_INPUT", "A new card needs its customer's number.");
      });
    },
    async store(tx, importId) {
      // If several rows have the same card number, the last row wins.
      const total = await tx.$executeRaw`
        CREATE TEMP TABLE entry ON COMMIT DROP AS
        SELECT DISTINCT ON (number) given.*
        FROM "ImportRow",
          jsonb_to_record(row) AS given(number text, customer text, "unlinkedId" text, blocked boolean)
        WHERE "importId" = ${importId} ORDER BY number, position DESC`;
      await tx.$executeRaw`ANALYZE entry`;
      // Create a placeholder shopper for each new customer number.
      await tx.$executeRaw`
        INSERT INTO "Shopper" (id, "customerNumber")
        SELECT DISTINCT "unlinkedId", customer FROM entry WHERE customer IS NOT NULL ON CONFLICT DO NOTHING`;
      // Ignore the row's customer if the card belongs to an account without a customer number.
      await tx.$executeRaw`
        UPDATE entry SET customer = NULL
        FROM "LoyaltyCard" AS card JOIN "Shopper" AS holder ON holder.id = card."shopperId"
        WHERE card.number = entry.number AND holder."customerNumber" IS NULL`;
      const updated = await tx.$executeRaw`
        UPDATE "LoyaltyCard" AS card
        SET "shopperId" = coalesce(shopper.id, card."shopperId"), blocked = coalesce(entry.blocked, card.blocked)
        FROM entry LEFT JOIN "Shopper" AS shopper ON "customerNumber" = customer
        WHERE card.number = entry.number AND (card."shopperId" <> shopper.id OR card.blocked <> entry.blocked)`;
      const created = await tx.$executeRaw`
        INSERT INTO "LoyaltyCard" (number, "shopperId", blocked)
        SELECT number, shopper.id, coalesce(blocked, false)
        FROM entry JOIN "Shopper" AS shopper ON "customerNumber" = customer ON CONFLICT DO NOTHING`;
      return { created, updated, unchanged: total - created - updated };
    },
  };
}
