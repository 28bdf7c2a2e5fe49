// The requests of the till's REST API. These schemas check and document the shape only. The store subgraph checks the
// contents.
import { z } from "zod";
import { MAX_AMOUNT_MINOR } from "../../domain/money/input.ts";
import { BASKET_LIMITS, lineId, MAX_REFERENCE_LENGTH } from "../../domain/pricing/input.ts";
import { QUANTITY_FORM, UNITS } from "../../domain/pricing/quantity.ts";
import type { BasketQuoteInput, MoneyInput, TillLineInput, Unit } from "../../generated/operations/gateway.ts";
import { list, wholeNumber } from "../../platform/input/parse.ts";

/** The schemas that are named components in the OpenAPI document. */
export const requests = z.registry<{ id: string }>();

const optional = <Value extends z.ZodType>(value: Value, description: string): z.ZodOptional<z.ZodNullable<Value>> =>
  value.nullish().describe(description);

const minorUnits = z.int("must be a whole number of minor units: 3.49 USD is 349");
const quantity = z.union([z.string(), z.number()], `must be ${QUANTITY_FORM}`);
const unit = z.enum(UNITS, `must be one of ${UNITS.join(", ")}`);
const reference = z.string().max(MAX_REFERENCE_LENGTH, `must be at most ${MAX_REFERENCE_LENGTH} characters`);

const line = z
  .strictObject({
    id: optional(lineId, "The till's id for the line. Unless given, its place, from 1."),
    barcode: optional(z.string(), "The text of the scanner: a GTIN, a GS1 code or a scale's label."),
    sku: optional(z.string(), "The retailer's own number, or a produce code."),
    name: optional(z.string(), "What to call it, if the catalogue does not have it."),
    quantity: optional(quantity, `It is ${QUANTITY_FORM}. Unless given, 1.`),
    unit: optional(
      unit,
      "Unless given, `each`. Offers count by the kilogram for `g`, by the pound for `oz` and by the litre for `ml`.",
    ),
    amount: optional(
      minorUnits.min(-MAX_AMOUNT_MINOR, "is too large").max(MAX_AMOUNT_MINOR, "is too large"),
      "What the till would charge for the whole line. Unless given, the catalogue decides. It may be negative if the line is not discountable.",
    ),
    discountable: optional(
      z.boolean(),
      "False keeps offers off the line, and the line out of their thresholds, as for a deposit.",
    ),
  })
  .describe("It needs a `barcode` or a `sku`. With an `amount`, an unknown item passes through.")
  .register(requests, { id: "BasketLine" });

const lines = list(line, BASKET_LIMITS.lines);

const common = {
  reference: optional(reference, "The till's own number for the sale, to find its receipt by."),
  shopperCode: optional(z.string(), "The code in the shopper's app. It begins with U."),
  cardNumber: optional(z.string(), "Or their loyalty card. It never spends credit. An unknown card names nobody."),
  credit: optional(
    minorUnits.min(0, "must not be negative"),
    "How much of the total is paid with the shopper's credit. It needs `shopperCode`.",
  ),
};

const paymentReference = optional(reference, "What the terminal calls the payment. Never a card or account number.");

export const basket = z
  .strictObject({
    ...common,
    offerCodes: optional(
      list(z.string(), BASKET_LIMITS.offerCodes),
      "Codes of single offers. A shopper's code or card brings all theirs.",
    ),
    lines,
  })
  .register(requests, { id: "Basket" });

export const basketToHold = basket
  .extend({ seconds: optional(wholeNumber(1, 1800), "For how long. Unless given, 300.") })
  .register(requests, { id: "BasketToHold" });

export const basketToSell = basket
  .extend({
    holdId: optional(z.string(), "The sale is then as it was held, and needs no lines, codes or credit again."),
    lines: lines.optional(),
    paymentReference,
  })
  .register(requests, { id: "BasketToSell" });

const takenOffer = z
  .strictObject({
    code: z.string().describe("The offer's code, as scanned or as a quote gave it."),
    amount: optional(
      minorUnits.min(0, "must not be negative"),
      "What the till took off. Unless given, what the offer was worth.",
    ),
  })
  .register(requests, { id: "TakenOffer" });

export const lateSale = z
  .strictObject({
    ...common,
    at: z.iso
      .datetime({ offset: true, error: "must be a time with an offset, such as 2026-03-01T17:30:00Z" })
      .describe("When it was sold, within the last 30 days."),
    lines,
    offers: optional(
      list(takenOffer, BASKET_LIMITS.reportedOffers),
      "The offers that the till took. Unless given, those of the hold, or else none.",
    ),
    holdId: optional(z.string(), "The hold whose total the till charged, even if it has run out."),
    paymentReference,
  })
  .register(requests, { id: "LateSale" });

const returnedLine = z
  .strictObject({
    id: lineId.describe("The line's id in the sale."),
    quantity: optional(quantity, "In the line's unit. Unless given, all that is left of it."),
    unit: optional(unit, "If given, it must be the line's."),
  })
  .register(requests, { id: "ReturnedLine" });

export const returned = z
  .strictObject({ lines: list(returnedLine, BASKET_LIMITS.lines) })
  .register(requests, { id: "Return" });

export const credentials = z
  .strictObject({ tillId: z.string(), secret: z.string() })
  .describe("The console shows both when the till is added.")
  .register(requests, { id: "Credentials" });

export const search = z.strictObject({
  reference: z
    .string()
    .optional()
    .describe("The till's own number for the sale. Without it, this till's latest sales."),
  store: z.string().optional().describe("A store's id, or `all`. Unless given, the till's own."),
  after: z.string().optional().describe("The `next` of the page before."),
});

export const moneyIn = (currency: string, minor: number | null | undefined): MoneyInput | null =>
  typeof minor === "number" ? { minor, currency } : null;

/** Rounds a numeric quantity to the six decimals that are used, as a scale's 0.3 may arrive as 0.30000000000000004. */
export function toLine({
  id,
  quantity,
  unit,
}: Pick<z.infer<typeof line>, "id" | "quantity" | "unit">): Pick<TillLineInput, "lineId" | "quantity" | "unit"> {
  return {
    lineId: id,
    quantity: typeof quantity === "number" ? quantity.toFixed(6) : quantity,
    unit: unit?.toUpperCase() as Unit | undefined,
  };
}

/** The part of the GraphQL input that a quote, a hold, a sale and a late sale share. */
export function toBasket(
  { lines, shopperCode, cardNumber, credit }: Pick<z.infer<typeof basketToSell>, "lines" | keyof typeof common>,
  { storeId, currency }: { storeId: string; currency: string },
): Omit<BasketQuoteInput, "lines" | "offerCodes"> {
  const tillLines = (lines ?? []).map(({ id, quantity, unit, barcode, sku, name, amount, discountable, ...unsent }) => {
    // Fails to compile if a line gets a field that is not passed on to the store subgraph.
    unsent satisfies Record<string, never>;
    return { ...toLine({ id, quantity, unit }), barcode, sku, name, discountable, amount: moneyIn(currency, amount) };
  });
  return { storeId, tillLines, shopperCode, cardNumber, credit: moneyIn(currency, credit) };
}
