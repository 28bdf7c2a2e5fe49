import { z } from "zod";
import type { BasketSettleInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { optionalText, parseInput } from "../../../platform/input/parse.ts";
import type { Runtime } from "../runtime.ts";
import { keyOf, ownStore, parseBasket } from "./basket.ts";
import { requireUsable } from "./claims.ts";
import { heldPrices, lockHold, releaseHold } from "./hold.ts";
import { quoteBasket } from "./quote.ts";
import { deductionsOf, recordSale, type Sale, WHOLE_SALE } from "./sale.ts";

/** Records a sale and redeems its offers, all or nothing. `past` makes it a known shopper's earlier purchase. */
export async function settleBasket(
  { db, clock }: Runtime,
  till: Caller,
  input: BasketSettleInput,
  past?: { shopperId: string; at: Date },
): Promise<Sale> {
  const at = past?.at ?? clock();
  const store = await ownStore(db, till, input.storeId);
  const basket = parseBasket(input);
  const { paymentReference } = parseInput(z.object({ paymentReference: optionalText(200) }), input);
  const request = { scope: `basketSettle/${till.id}`, key: keyOf(input), input: [store.id, basket, input.holdId] };

  const id = await db.$transaction((tx) =>
    once(tx, request, async (id) => {
      const hold = input.holdId ? await lockHold(tx, till.id, input.holdId, at) : undefined;
      const agreed = hold && { prices: heldPrices.parse(hold.prices), shopperCodeAt: hold.at };
      const quote = await quoteBasket(tx, { store, tillId: till.id, at, holdId: hold?.id }, basket, {
        lock: true,
        ...agreed,
      });
      requireUsable(quote.claims);
      if (past) await tx.shopper.createMany({ data: { id: past.shopperId }, skipDuplicates: true });
      if (hold) await releaseHold(tx, till.id, hold.id, at);
      await recordSale(
        tx,
        { ...quote, ...past, paymentReference, id, tillId: till.id, at, deductions: deductionsOf(quote) },
        at,
      );
    }),
  );
  return db.receipt.findUniqueOrThrow({ where: { id }, include: WHOLE_SALE });
}
