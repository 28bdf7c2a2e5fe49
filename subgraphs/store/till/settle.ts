import type { Receipt, ReceiptLine } from "../../../generated/prisma/store/client.ts";
import type { BasketSettleInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { allow } from "../../../platform/access/limits.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { advance } from "../offers/lifecycle.ts";
import type { Runtime } from "../runtime.ts";
import { storeById } from "../stores/stores.ts";
import { atShelfPrices, parseBasket } from "./basket.ts";
import { priceBasket } from "./price-basket.ts";
import { claimOffers, discountOf } from "./shown-offers.ts";

export type Sale = Receipt & { lines: ReceiptLine[] };

export const WITH_LINES = { lines: { orderBy: { position: "asc" } } } as const;

/** Records a sale and redeems its offers, all or nothing. `past` makes it a known shopper's earlier purchase. */
export async function settleBasket(
  { db, clock }: Runtime,
  till: Caller,
  input: BasketSettleInput,
  past?: { shopperId: string; at: Date },
): Promise<Sale> {
  const at = past?.at ?? clock();
  const store = await storeById(db, input.storeId);
  if (!allow(till.limits, { store })) throw new Denial("FORBIDDEN", "A till settles baskets in its own store only.");
  const basket = parseBasket(input);

  const request = { scope: `basketSettle/${till.id}`, key: basket.idempotencyKey, input: [store.id, basket] };
  const id = await db.$transaction((tx) =>
    once(tx, request, async (receiptId) => {
      const shelf = await atShelfPrices(tx, store, basket);
      const claims = await claimOffers(tx, store, basket.offerCodes, at);
      const { lines, outcomes } = priceBasket(shelf, claims);
      const redemptions = claims.map((claim, index) => ({
        offerId: claim.offer.id,
        discount: discountOf(claim, outcomes[index]),
      }));

      if (past) await tx.shopper.createMany({ data: { id: past.shopperId }, skipDuplicates: true });
      await tx.receipt.create({
        data: {
          id: receiptId,
          storeId: store.id,
          shopperId: past?.shopperId ?? claims[0]?.offer.shopperId,
          tillId: till.id,
          at,
          currency: store.currency,
          lines: {
            createMany: {
              data: lines.map(({ gtin, quantity, unitMinor, discount }, position) => ({
                position,
                gtin,
                quantity,
                unitMinor,
                discount,
              })),
            },
          },
          redemptions: { createMany: { data: redemptions } },
        },
      });
      for (const { offer } of claims) await advance(tx, offer, { state: "REDEEMED", at, storeId: store.id });
    }),
  );
  return db.receipt.findUniqueOrThrow({ where: { id }, include: WITH_LINES });
}
