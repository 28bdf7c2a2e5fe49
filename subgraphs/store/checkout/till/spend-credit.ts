import { z } from "zod";
import { minorIn } from "../../../../domain/campaigns/terms.ts";
import { positiveAmount } from "../../../../domain/money/input.ts";
import type { Money } from "../../../../domain/money/money.ts";
import type { CreditSpendInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { normalizeCode } from "../../../../platform/crypto/codes.ts";
import { idempotently } from "../../../../platform/database/idempotency.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import type { Runtime } from "../../runtime.ts";
import { creditBalancesOf, moveCredit, requireCredit, spendableCredit } from "../ledger/credit.ts";
import { idempotencyKeyOf, ownStore } from "./basket.ts";
import { isKept, totalOfAll } from "./line.ts";
import { creditOf, lockSale } from "./sale.ts";
import { lockSaleKey } from "./sale-key.ts";
import { requireShopperIdOfCode } from "./shopper-code.ts";

/** The credit of the shopper who shows this code at a till. */
export async function balancesByShopperCode(runtime: Runtime, shopperCode: string): Promise<Money[]> {
  const shopperId = await requireShopperIdOfCode(runtime.db, normalizeCode(shopperCode), runtime.clock());
  return creditBalancesOf(runtime, shopperId);
}

/**
 * Takes credit in a separate call from the sale. If a sale has the same idempotency key, the credit is linked to it,
 * provided that the sale has no returns and no other credit, and that its total is at least the amount.
 */
export async function spendCredit({ db, clock }: Runtime, till: Caller, input: CreditSpendInput): Promise<void> {
  const now = clock();
  const { id: storeId, currency } = await ownStore(db, till, input.storeId);
  const minor = minorIn(currency, parseInput(z.object({ amount: positiveAmount }), input).amount, "amount");
  const code = normalizeCode(input.shopperCode);
  const key = idempotencyKeyOf(input);
  await db.$transaction(async (tx) => {
    const { saleReport, basketSettle } = await lockSaleKey(tx, till.id, key);
    await idempotently(tx, { scope: `creditSpend/${till.id}`, key, input: [storeId, code, minor] }, async (id) => {
      const shopperId = await requireShopperIdOfCode(tx, code, now);
      await lockShopper(tx, shopperId);
      const available = await spendableCredit(tx, shopperId, currency, now, till.id);
      requireCredit(minor, { minor: available, currency }, "amount");
      const saleId = saleReport ?? basketSettle;
      const sale = saleId ? await lockSale(tx, saleId) : null;
      const paysForSale = sale?.lines.every(isKept) && creditOf(sale).paid === 0 && minor <= totalOfAll(sale.lines);
      const receiptId = paysForSale ? (saleId ?? null) : null;
      await moveCredit(tx, { shopperId, storeId, receiptId, minor: -minor, currency }, now, id);
    });
  });
}
