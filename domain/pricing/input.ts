// What a till may send. The store checks it, and the REST API describes it.
import { z } from "zod";
import { QUANTITY_FORM, readQuantity } from "./quantity.ts";

/** A late sale reports the offers that a shopper's code brought too, so it may have many more. */
export const BASKET_LIMITS = { lines: 2000, offerCodes: 50, reportedOffers: 2000 };

export const MAX_REFERENCE_LENGTH = 200;

/** It is given back as it came, spaces included. */
export const lineId = z.string().min(1, "must not be empty").max(100, "must be at most 100 characters");

/** It comes out in millionths. */
export const decimalQuantity = z.string().transform((decimal, context) => {
  const quantity = readQuantity(decimal);
  if (quantity === null) context.addIssue(`must be ${QUANTITY_FORM}`);
  return quantity ?? z.NEVER;
});
