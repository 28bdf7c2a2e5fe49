import { z } from "zod";
import { wholeNumber } from "../../platform/input/parse.ts";
import { isCurrency } from "./money.ts";

/** Together with the till's limit on quantity, this keeps a line's amount a safe integer (53 bits). */
export const MAX_PRICE_MINOR = 1_000_000_000;

/** The largest amount of one line. Together with the limit on lines, this keeps a basket's total a safe integer. */
export const MAX_AMOUNT_MINOR = 1_000_000_000_000;

export const currencyCode = z.string().trim().toUpperCase().refine(isCurrency, "must be an ISO 4217 code, such as USD");

export const price = z.object({
  minor: z.int().min(0, "must not be negative").max(MAX_PRICE_MINOR, `must be at most ${MAX_PRICE_MINOR}`),
  currency: currencyCode,
});

/** The amount of a line at the till. It is negative if the till pays money out. */
export const charge = z.object({ minor: wholeNumber(-MAX_AMOUNT_MINOR, MAX_AMOUNT_MINOR), currency: currencyCode });

export const positiveAmount = price.refine((amount) => amount.minor > 0, "must be more than nothing");

/** Accepts 0 to 100 with at most two decimals, and gives hundredths of a percent. */
export const percentage = z
  .number()
  .min(0, "must not be negative")
  .max(100, "must be at most 100")
  .refine((percent) => Number(percent.toFixed(2)) === percent, "must have at most two decimals")
  .transform((percent) => Math.round(percent * 100));
