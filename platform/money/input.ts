import { z } from "zod";
import { isCurrency } from "./money.ts";

/** With the till's limits on lines and quantities, this keeps every total far inside 53 bits. */
const MAX_PRICE_MINOR = 1_000_000_000;

export const currencyCode = z.string().trim().toUpperCase().refine(isCurrency, "must be an ISO 4217 code, such as USD");

export const price = z.object({
  minor: z.int().min(0, "must not be negative").max(MAX_PRICE_MINOR, `must be at most ${MAX_PRICE_MINOR}`),
  currency: currencyCode,
});
