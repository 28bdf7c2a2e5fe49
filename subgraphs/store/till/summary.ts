import { z } from "zod";
import { OfferVerdict } from "../../../generated/schema/types.ts";
import { explanationOf, isRebate, worthOf } from "./claims.ts";
import type { Quote } from "./quote.ts";

export const storedSummary = z.object({
  storeId: z.string(),
  currency: z.string(),
  lines: z.array(
    z.object({
      gtin: z.string(),
      label: z.string().nullable(),
      quantity: z.int(),
      unitMinor: z.int(),
      discount: z.int(),
    }),
  ),
  offers: z.array(
    z.object({
      code: z.string(),
      title: z.string().nullable(),
      verdict: z.enum(OfferVerdict),
      explanation: z.string(),
      minor: z.int(),
      rebate: z.boolean(),
    }),
  ),
});

/** A quote as a till is told it. It says nothing of who the shopper is. */
export type Summary = z.infer<typeof storedSummary>;

export function summaryOf({ store, lines, claims }: Quote): Summary {
  return {
    storeId: store.id,
    currency: store.currency,
    lines: lines.map(({ gtin, label, quantity, unitMinor, discount }) => ({
      gtin,
      label,
      quantity,
      unitMinor,
      discount,
    })),
    offers: claims.map((claim) => ({
      code: claim.code,
      title: claim.offer?.title ?? null,
      verdict: claim.verdict,
      explanation: explanationOf(claim),
      minor: worthOf(claim),
      rebate: isRebate(claim),
    })),
  };
}

/** A line of a quote or of a receipt. */
export interface PricedLine {
  gtin: string;
  label: string | null;
  quantity: number;
  unitMinor: number | bigint;
  discount: number | bigint;
  returned?: number;
}
