import {
  BasketHoldDocument,
  HoldReleaseDocument,
  type QuoteFragment,
  type TillLineInput,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { newIdempotencyKey } from "../ui/idempotency-key.ts";
import { type Basket, type Codes, sellableLines } from "./basket.ts";
import { DEADLINE_MS } from "./deadline.ts";
import type { EditBasket } from "./use-basket.ts";

interface QuotedInput extends Codes {
  storeId: string;
  tillLines: TillLineInput[];
}

/** Holds the basket that was quoted, and begins its payment. If the cashier changes it meanwhile, it is released again. */
export function useHold(
  currency: string,
  quotedBasket: Basket,
  edit: EditBasket,
): (input: QuotedInput, quote: QuoteFragment) => Promise<void> {
  const hold = useAction(BasketHoldDocument, DEADLINE_MS);
  const release = useAction(HoldReleaseDocument, DEADLINE_MS);

  return async (input, { offers, credit, total }) => {
    const lines = input.tillLines;
    // A code that does not apply would refuse the basket. The quote has the typed ones first.
    const offerCodes = input.offerCodes.filter((_, index) => offers[index]?.verdict === "APPLIED");
    const tender = credit.minor > 0 ? { minor: credit.minor, currency } : null;
    const newHold = (
      await hold({ input: { ...input, offerCodes, credit: tender, idempotencyKey: newIdempotencyKey() } })
    ).hold;
    if (!newHold) return;

    const { id: holdId, expiresAt, quote } = newHold;
    const payment = { holdId, expiresAt, reference: newReference(), quote, quotedMinor: total.minor, lines };
    // Lines that were only added are left for later.
    const heldPartOf = (basket: Basket): string =>
      JSON.stringify([sellableLines(basket, currency).slice(0, lines.length), basket.codes, !basket.withCredit]);
    edit((basket) => {
      if (!basket.payment && heldPartOf(basket) === heldPartOf(quotedBasket)) return { ...basket, payment };
      // Left alone, the hold runs out by itself.
      release({ input: { holdId } }).catch(() => undefined);
      return basket;
    });
  };
}

/** Fifteen random digits, as a count would begin again in another browser. */
function newReference(): string {
  const groups = crypto.getRandomValues(new Uint32Array(3));
  return Array.from(groups, (group) => String(group % 100_000).padStart(5, "0")).join("-");
}
