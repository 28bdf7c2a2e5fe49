import { z } from "zod";
import type { CreditSpendInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { minorIn } from "../../../platform/campaigns/terms.ts";
import { readCode } from "../../../platform/crypto/codes.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { parseInput } from "../../../platform/input/parse.ts";
import { positiveAmount } from "../../../platform/money/input.ts";
import { type Money, toDecimal } from "../../../platform/money/money.ts";
import { sum } from "../../../platform/money/shares.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { keyOf, ownStore } from "../till/basket.ts";
import { lockSale, remainderOf } from "../till/refund.ts";
import { requireShopperBehind } from "../till/shopper-code.ts";
import { book, enter } from "./book.ts";

const SWEEP_SIZE = 200;

/** Credits what is left of each rebate once nothing more can be returned. The lock on the receipt makes it happen once. */
export async function creditDueRebates({ db, clock }: Runtime): Promise<void> {
  const now = clock();
  const due = await db.receipt.findMany({
    where: { rebatePending: true, returnableUntil: { lte: now } },
    select: { id: true },
    take: SWEEP_SIZE,
  });
  for (const { id } of due) {
    await db.$transaction(async (tx) => {
      const sale = await lockSale(tx, id);
      if (!sale.rebatePending) return;
      const shares = sale.shares
        .filter(({ rebate }) => rebate)
        .map((share) => ({ ...share, minor: BigInt(remainderOf(share)) }));
      const minor = sum(shares.map((share) => Number(share.minor)));
      await tx.receipt.update({ where: { id }, data: { rebatePending: false } });
      if (minor > 0 && sale.shopperId)
        await tx.credit.create({ data: { id, shopperId: sale.shopperId, at: now, minor, currency: sale.currency } });
      await book(tx, "REBATE", sale, shares, now);
    });
  }
}

/** What the chain owes a shopper, in each currency. */
export function balancesOf(db: Transaction, shopperId: string): Promise<Money[]> {
  return db.$queryRaw<Money[]>`
    SELECT sum(minor)::float8 AS minor, currency FROM "Credit" WHERE "shopperId" = ${shopperId} GROUP BY currency HAVING sum(minor) <> 0 ORDER BY currency`;
}

/** Takes credit as a means of payment. */
export async function spendCredit({ db, clock }: Runtime, till: Caller, input: CreditSpendInput): Promise<void> {
  const now = clock();
  const { id: storeId, currency } = await ownStore(db, till, input.storeId);
  const minor = minorIn(currency, parseInput(z.object({ amount: positiveAmount }), input).amount, "amount");
  const code = readCode(input.shopperCode);
  await db.$transaction((tx) =>
    once(tx, { scope: `creditSpend/${till.id}`, key: keyOf(input), input: [storeId, code, minor] }, async (id) => {
      const shopperId = await requireShopperBehind(tx, code, now);
      await tx.$executeRaw`SELECT FROM "Shopper" WHERE id = ${shopperId} FOR NO KEY UPDATE`;
      const balance = (await balancesOf(tx, shopperId)).find((amount) => amount.currency === currency) ?? {
        minor: 0,
        currency,
      };
      if (balance.minor < minor)
        throw new Refusal("CREDIT_TOO_LOW", `The shopper has ${toDecimal(balance)} ${currency} of credit.`, "amount");
      await tx.credit.create({ data: { id, shopperId, at: now, minor: -minor, currency } });
      await enter(
        tx,
        "CREDIT_SPENT",
        { storeId, currency },
        [
          { account: "SHOPPER_CREDIT", minor },
          { account: "DISCOUNTS", minor: -minor },
        ],
        now,
      );
    }),
  );
}
