// Limits on what a till may send. The store enforces them, and the REST API's description lists them.
import { z } from "zod";
import { QUANTITY_FORM, readQuantity } from "./quantity.ts";

/** `reportedOffers` is higher because a late sale also reports the offers that came from a shopper's code. */
export const BASKET_LIMITS = { lines: 2000, offerCodes: 50, reportedOffers: 2000 };

export const MAX_REFERENCE_LENGTH = 200;

/** The till's own id for a line. It is not trimmed, because it is returned exactly as it was sent. */
export const lineId = z.string().min(1, "must not be empty").max(100, "must be at most 100 characters");

/** Parses a decimal such as `0.750` into millionths. */
export const decimalQuantity = z.string().transform((decimal, context) => {
  const quantity = readQuantity(decimal);
  if (quantity === null) context.addIssue(`must be ${QUANTITY_FORM}`);
  return quantity ?? z.NEVER;
});
