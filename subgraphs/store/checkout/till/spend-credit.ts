import { z } from "zod";
import { minorIn } from "../../../../domain/campaigns/terms.ts";
import { positiveAmount } from "../../../../domain/money/input.ts";
import type { Money } from "../../../../domain/money/money.ts";
import type { CreditSpendInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { readCode } from "../../../../platform/crypto/codes.ts";
import { idempotently } from "../../../../platform/database/idempotency.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import type { Runtime } from "../../runtime.ts";
import { balancesOf, moveCredit, requireCredit, spendableCredit } from "../ledger/credit.ts";
import { keyOf, ownStore } from "./basket.ts";
import { isKept, totalOfAll } from "./line.ts";
import { creditOf, lockSale } from "./sale.ts";
import { lockSaleKey } from "./sale-key.ts";
import { requireShopperBehind } from "./shopper-code.ts";

/** The credit of the shopper who shows this code at a till. */
export async function balancesByShopperCode(runtime: Runtime, shopperCode: string): Promise<Money[]> {
  const shopperId = await requireShopperBehind(runtime.db, readCode(shopperCode), runtime.clock());
  return balancesOf(runtime, shopperId);
}

/** Takes credit in a call apart from the sale. Under the key of a sale that it fits, it becomes that sale's tender. */
export async function spendCredit({ db, clock }: Runtime, till: Caller, input: CreditSpendInput): Promise<void> {
  const now = clock();
  const { id: storeId, currency } = await ownStore(db, till, input.storeId);
  const minor = minorIn(currency, parseInput(z.object({ amount: positiveAmount }), input).amount, "amount");
  const code = readCode(input.shopperCode);
  const key = keyOf(input);
  await db.$transaction(async (tx) => {
    const { saleReport, basketSettle } = await lockSaleKey(tx, till.id, key);
    await idempotently(tx, { scope: `creditSpend/${till.id}`, key, input: [storeId, code, minor] }, async (id) => {
      const shopperId = await requireShopperBehind(tx, code, now);
      await lockShopper(tx, shopperId);
      requireCredit(minor, { minor: await spendableCredit(tx, shopperId, currency, now, till.id), currency }, "amount");
      const saleId = saleReport ?? basketSettle;
      const sale = saleId ? await lockSale(tx, saleId) : null;
      const fits = sale?.lines.every(isKept) && creditOf(sale).paid === 0 && minor <= totalOfAll(sale.lines);
      await moveCredit(
        tx,
        { shopperId, storeId, receiptId: fits ? (saleId ?? null) : null, minor: -minor, currency },
        now,
        id,
      );
    });
  });
}
