import { shopperOfCard } from "../../customers/loyalty-cards/cards.ts";
import type { Transaction } from "../../runtime.ts";
import type { Basket } from "./basket.ts";
import { requireShopperBehind, shopperBehind } from "./shopper-code.ts";

/** The shopper whom a till has named. */
export interface Presenter {
  shopperId: string;
  /** Only their own code shows that they are there. Anyone can read a number off a card. */
  maySpendCredit: boolean;
}

/** An unknown card names nobody, and the sale goes on. So does a stale code, in a sale that has been made. */
export async function presenterOf(
  db: Transaction,
  { shopperCode, cardNumber }: Basket,
  at: Date,
  hasHappened = false,
): Promise<Presenter | undefined> {
  const byCode = shopperCode && (await (hasHappened ? shopperBehind : requireShopperBehind)(db, shopperCode, at));
  if (byCode) return { shopperId: byCode, maySpendCredit: true };
  const byCard = cardNumber && (await shopperOfCard(db, cardNumber));
  return byCard ? { shopperId: byCard, maySpendCredit: false } : undefined;
}
