import {
  BasketHoldDocument,
  HoldReleaseDocument,
  type QuoteFragment,
  type TillLineInput,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { newIdempotencyKey } from "../ui/idempotency-key.ts";
import { type Basket, type Codes, sellableLines } from "./basket.ts";
import { REQUEST_TIMEOUT_MS } from "./request-timeout.ts";
import type { EditBasket } from "./use-basket.ts";

interface QuotedInput extends Codes {
  storeId: string;
  tillLines: TillLineInput[];
}

/**
 * Holds the quoted basket, and starts its payment. If the cashier changes the basket before the server responds, the
 * hold is released.
 */
export function useHold(
  currency: string,
  quotedBasket: Basket,
  edit: EditBasket,
): (input: QuotedInput, quote: QuoteFragment) => Promise<void> {
  const hold = useAction(BasketHoldDocument, REQUEST_TIMEOUT_MS);
  const release = useAction(HoldReleaseDocument, REQUEST_TIMEOUT_MS);

  return async (input, { offers, credit, total }) => {
    const lines = input.tillLines;
    // A code that does not apply would make the server refuse the hold. The quote lists the entered codes first, in the
    // same order.
    const offerCodes = input.offerCodes.filter((_, index) => offers[index]?.verdict === "APPLIED");
    const tender = credit.minor > 0 ? { minor: credit.minor, currency } : null;
    const newHold = (
      await hold({ input: { ...input, offerCodes, credit: tender, idempotencyKey: newIdempotencyKey() } })
    ).hold;
    if (!newHold) return;

    const { id: holdId, expiresAt, quote } = newHold;
    const payment = { holdId, expiresAt, reference: newReference(), quote, quotedMinor: total.minor, lines };
    // Lines added since the quote are not compared: they stay in the basket for the next sale.
    const heldPartOf = (basket: Basket): string =>
      JSON.stringify([sellableLines(basket, currency).slice(0, lines.length), basket.codes, !basket.withCredit]);
    edit((basket) => {
      if (!basket.payment && heldPartOf(basket) === heldPartOf(quotedBasket)) return { ...basket, payment };
      // If the release fails, the hold expires by itself.
      release({ input: { holdId } }).catch(() => undefined);
      return basket;
    });
  };
}

/** A receipt number of fifteen random digits. A counter would start again in another browser. */
function newReference(): string {
  const groups = crypto.getRandomValues(new Uint32Array(3));
  return Array.from(groups, (group) => String(group % 100_000).padStart(5, "0")).join("-");
}
