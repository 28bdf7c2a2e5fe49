import { z } from "zod";
import { whole } from "../../platform/input/parse.ts";
import { isCurrency } from "./money.ts";

/** With the till's limit on a quantity, this keeps every line inside 53 bits. */
export const MAX_PRICE_MINOR = 1_000_000_000;

/** Of a whole line. With the limit on lines, this does the same for a basket. */
export const MAX_AMOUNT_MINOR = 1_000_000_000_000;

export const currencyCode = z.string().trim().toUpperCase().refine(isCurrency, "must be an ISO 4217 code, such as USD");

export const price = z.object({
  minor: z.int().min(0, "must not be negative").max(MAX_PRICE_MINOR, `must be at most ${MAX_PRICE_MINOR}`),
  currency: currencyCode,
});

/** What a till charges for a line, or pays out for it. */
export const charge = z.object({ minor: whole(-MAX_AMOUNT_MINOR, MAX_AMOUNT_MINOR), currency: currencyCode });

export const positiveAmount = price.refine((amount) => amount.minor > 0, "must be more than nothing");

/** From 0 to 100 with two decimals. It comes out in hundredths of a percent. */
export const percentage = z
  .number()
  .min(0, "must not be negative")
  .max(100, "must be at most 100")
  .refine((percent) => Number(percent.toFixed(2)) === percent, "must have at most two decimals")
  .transform((percent) => Math.round(percent * 100));
