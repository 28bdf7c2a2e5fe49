// The form of a quote that is sent to a till or a phone, and that a hold or a payment stores.

import { z } from "zod";
import { ONE } from "../../../../domain/pricing/quantity.ts";
import type { BasketQuoteInput } from "../../../../generated/schema/store.ts";
import { OfferVerdict } from "../../../../generated/schema/types.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import type { Runtime } from "../../runtime.ts";
import { ownStore, parseBasket } from "./basket.ts";
import { explanationOf, worthOf } from "./claims.ts";
import { isRebate, sharesOf } from "./deductions.ts";
import { identifyShopper } from "./identify-shopper.ts";
import { pricedLine, totalOfAll } from "./line.ts";
import { type Quote, quoteBasket } from "./quote.ts";
import { checkCredit, creditAtTill } from "./tender.ts";

/** What one funder gives on one line. */
export const fundedShare = z.object({
  position: z.int(),
  offerId: z.string().nullable(),
  rebate: z.boolean(),
  funderId: z.string(),
  minor: z.int(),
});

export const storedSummary = z.object({
  storeId: z.string(),
  currency: z.string(),
  lines: z.array(pricedLine.extend({ count: z.int().default(1), size: z.int().default(ONE) })),
  shares: z.array(fundedShare).default([]),
  offers: z.array(
    z.object({
      offerId: z.string().nullable().default(null),
      code: z.string(),
      title: z.string().nullable(),
      verdict: z.enum(OfferVerdict),
      explanation: z.string(),
      minor: z.int(),
      rebate: z.boolean(),
    }),
  ),
  shopperKnown: z.boolean().default(false),
  credit: z.int().default(0),
});

/** A summary does not say who the shopper is. `creditAvailable` is never stored. */
export type Summary = z.infer<typeof storedSummary> & { creditAvailable?: number | null };

export function summaryOf({ store, shopperId, lines, claims, deductions }: Quote, credit = 0): Summary {
  return storedSummary.parse({
    storeId: store.id,
    currency: store.currency,
    lines,
    shares: deductions.flatMap(sharesOf),
    offers: claims.map((claim) => ({
      offerId: claim.offer?.id,
      code: claim.code,
      title: claim.offer?.title ?? null,
      verdict: claim.verdict,
      explanation: explanationOf(claim),
      minor: worthOf(claim),
      rebate: isRebate(claim.offer),
    })),
    shopperKnown: shopperId !== undefined,
    credit,
  });
}

export async function quoteForTill({ db, clock }: Runtime, till: Caller, input: BasketQuoteInput): Promise<Summary> {
  const tillContext = { store: await ownStore(db, till, input.storeId), tillId: till.id, at: clock() };
  const basket = parseBasket(input, tillContext.store);
  const shopper = await identifyShopper(db, basket, tillContext.at);
  const quote = await quoteBasket(db, tillContext, basket, shopper);
  const credit = basket.credit ?? 0;
  await checkCredit(db, shopper, tillContext, credit, totalOfAll(quote.lines));
  return { ...summaryOf(quote, credit), creditAvailable: await creditAtTill(db, shopper, tillContext) };
}
