import { shopperOfCard } from "../../customers/loyalty-cards/cards.ts";
import type { Transaction } from "../../runtime.ts";
import type { Basket } from "./basket.ts";
import { requireShopperIdOfCode, shopperIdOfCode } from "./shopper-code.ts";

/** The shopper at the till, identified by their own code or by a loyalty card. */
export interface IdentifiedShopper {
  shopperId: string;
  /** True only with the shopper's own code, which proves that they are present. Anyone can read a card's number. */
  maySpendCredit: boolean;
}

/**
 * An unknown card identifies nobody, and the sale continues. An unknown or expired code is refused, unless the sale has
 * already happened.
 */
export async function identifyShopper(
  db: Transaction,
  { shopperCode, cardNumber }: Basket,
  at: Date,
  hasHappened = false,
): Promise<IdentifiedShopper | undefined> {
  const lookUpCode = hasHappened ? shopperIdOfCode : requireShopperIdOfCode;
  const byCode = shopperCode && (await lookUpCode(db, shopperCode, at));
  if (byCode) return { shopperId: byCode, maySpendCredit: true };
  const byCard = cardNumber && (await shopperOfCard(db, cardNumber));
  return byCard ? { shopperId: byCard, maySpendCredit: false } : undefined;
}
