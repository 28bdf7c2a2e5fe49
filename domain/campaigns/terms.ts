// The terms of an offer: how they are parsed from an input, stored, and passed to the pricing code.
import { z } from "zod";
import type { Benefit as BenefitView } from "../../generated/schema/types.ts";
import { type Limits, limitsSchema } from "../../platform/access/limits.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { optionalText, parseInput, text, wholeNumber, wholeNumberOr } from "../../platform/input/parse.ts";
import { positiveAmount } from "../money/input.ts";
import type { Money } from "../money/money.ts";
import { type Discount, tryDiscount, worthOf } from "../pricing/apply.ts";
import type { BenefitField } from "../pricing/benefits/benefit-type.ts";
import { fixedValueOf, ownProductsOf, typeOf } from "../pricing/benefits/index.ts";
import { benefitInputFields, benefitSchema, readBenefit } from "../pricing/benefits/schemas.ts";
import { unitsOf } from "../pricing/units.ts";
import { selection } from "./selection.ts";
import { unitConditions } from "./unit-conditions.ts";

export const MAX_QUANTITY = 9999;

export const storedTerms = z.object({
  title: z.string(),
  reason: z.string().nullable(),
  currency: z.string(),
  benefit: benefitSchema,
  minSpend: z.int().nullable(),
  maxValue: z.int().nullable(),
  maxQuantity: z.int(),
  validForHours: z.int(),
  priority: z.int(),
  exclusiveGroup: z.string().nullable(),
  /** The products that the offer covers, taken together. If null, it covers the scanned product, unit by unit. */
  covers: z.object({ target: selection, exclude: selection }).nullable(),
  /** The stores where the offer is valid. The publisher's grants may limit this further. */
  where: limitsSchema.pick({ stores: true, regions: true }),
  unitConditions: unitConditions.optional(),
  receiptText: z.string().optional(),
});

/** What an offer says and gives, whether it comes from a campaign or is published directly. Amounts are in minor units. */
export type OfferTerms = z.infer<typeof storedTerms>;

const termsInput = z.object({
  title: text(120),
  reason: optionalText(200),
  ...benefitInputFields,
  minSpend: positiveAmount.nullish(),
  maxValue: positiveAmount.nullish(),
  maxQuantity: wholeNumber(1, MAX_QUANTITY).nullish(),
  validForHours: wholeNumberOr(24, 1, 90 * 24),
  priority: wholeNumberOr(0, -100, 100),
  exclusiveGroup: optionalText(60),
});

export function parseTerms(input: unknown, currency: string, covers: OfferTerms["covers"] = null): OfferTerms {
  const parsed = parseInput(termsInput, input);
  const minor = (amount: Money, ...field: string[]): number => minorIn(currency, amount, ...field);
  const benefit = readBenefit(parsed, minor);
  const coversTarget = covers !== null && ownProductsOf(benefit) === null;

  const minQuantity = typeOf(benefit).quantityPerSet?.(benefit) ?? 1;
  const maxQuantity = parsed.maxQuantity ?? (coversTarget ? MAX_QUANTITY : minQuantity);
  if (maxQuantity < minQuantity)
    throw new Refusal("INVALID_INPUT", `This offer needs ${minQuantity} units.`, "maxQuantity");
  if (coversTarget && fixedValueOf(benefit) === null && !parsed.maxValue) {
    throw new Refusal("INVALID_INPUT", "Say the most that it may take off, as that depends on the basket.", "maxValue");
  }
  return {
    ...withoutBenefitFields(parsed),
    currency,
    benefit,
    minSpend: parsed.minSpend ? minor(parsed.minSpend, "minSpend") : null,
    maxValue: parsed.maxValue ? minor(parsed.maxValue, "maxValue") : null,
    maxQuantity,
    exclusiveGroup: parsed.exclusiveGroup?.toLowerCase() ?? null,
    covers: coversTarget ? covers : null,
    where: {},
  };
}

function withoutBenefitFields<Input extends object>(input: Input): Omit<Input, BenefitField> {
  const others = Object.entries(input).filter(([field]) => !(field in benefitInputFields));
  return Object.fromEntries(others) as Omit<Input, BenefitField>;
}

/** The amount in minor units. Refuses an amount in another currency. `field` is the path to the amount. */
export function minorIn(currency: string, amount: Money, ...field: string[]): number {
  if (amount.currency === currency) return amount.minor;
  throw new Refusal(
    "CURRENCY_MISMATCH",
    `The amount must be in ${currency}, not ${amount.currency}.`,
    ...field,
    "currency",
  );
}

/** Converts terms to a discount for `priceBasket`. The caller adds the basket lines that the offer covers. */
export function discountOf({ benefit, covers, minSpend, maxValue, maxQuantity }: OfferTerms): Omit<Discount, "lines"> {
  return {
    benefit,
    scope: covers ? "basket" : "unit",
    minSpend: minSpend ?? 0,
    maxMinor: maxValue ?? undefined,
    maxQuantity,
  };
}

/** The lowest of the offer's own cap and the caps in its publisher's grants. Undefined if there is no cap. */
export function capOf({ maxValue }: OfferTerms, limits: readonly Limits[]): number | undefined {
  const caps = limits.flatMap(({ maxDiscount }) => maxDiscount?.minor ?? []);
  if (typeof maxValue === "number") caps.push(maxValue);
  return caps.length > 0 ? Math.min(...caps) : undefined;
}

/** The most that an offer can take off, at the current prices of the scanned product or the bundle's products. */
export function largestValue(terms: OfferTerms, prices: readonly { sku: string; unitMinor: number }[]): number {
  const { benefit, covers, maxValue, maxQuantity: quantity } = terms;
  if (covers) return Math.min(maxValue ?? Number.POSITIVE_INFINITY, fixedValueOf(benefit) ?? Number.POSITIVE_INFINITY);
  const basket = prices.map(({ sku, unitMinor }, at) =>
    unitsOf({ sku, minor: unitMinor * quantity, count: quantity }, at),
  );
  return worthOf(tryDiscount({ ...discountOf(terms), lines: [...prices.keys()], minSpend: 0 }, basket));
}

/** Converts the stored benefit to the GraphQL type `Benefit`. */
export function describeBenefit({ benefit, currency, minSpend }: OfferTerms): BenefitView {
  const money = (minor: number): Money => ({ minor, currency });
  const { field, toApi } = typeOf(benefit);
  return {
    [field]: toApi(benefit, money),
    minSpend: minSpend === null ? null : money(minSpend),
  };
}
