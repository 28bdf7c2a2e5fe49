import { z } from "zod";
import type { Benefit as BenefitView } from "../../generated/schema/types.ts";
import { type Limits, limitsSchema } from "../../platform/access/limits.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { list, optionalText, parseInput, text, whole, wholeOr } from "../../platform/input/parse.ts";
import { parseGtin } from "../barcodes/gtin.ts";
import { percentage, positiveAmount, price } from "../money/input.ts";
import type { Money } from "../money/money.ts";
import { type Discount, tryDiscount, worthOf } from "../pricing/apply.ts";
import { type Benefit, benefitSchema } from "../pricing/benefits.ts";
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
  /** What it covers, all at once. Null covers the scanned product, unit by unit. */
  covers: z.object({ target: selection, exclude: selection }).nullable(),
  /** Where it is good, besides what its publisher's grants say. */
  where: limitsSchema.pick({ stores: true, regions: true }),
  unitConditions: unitConditions.optional(),
  receiptText: z.string().optional(),
});

/** What an offer says and gives, whether it comes from a campaign or is published directly. Amounts are in minor units. */
export type OfferTerms = z.infer<typeof storedTerms>;

const termsInput = z.object({
  title: text(120),
  reason: optionalText(200),
  amountOff: positiveAmount.nullish(),
  percentOff: percentage.refine((basisPoints) => basisPoints > 0, "must be at least 0.01").nullish(),
  fixedPrice: price.nullish(),
  multiBuy: z.object({ buy: whole(1, 100), free: whole(1, 100) }).nullish(),
  bundle: z.object({ products: list(z.string(), 20).min(2, "must have at least 2 items"), price }).nullish(),
  rebate: positiveAmount.nullish(),
  minSpend: positiveAmount.nullish(),
  maxValue: positiveAmount.nullish(),
  maxQuantity: whole(1, MAX_QUANTITY).nullish(),
  validForHours: wholeOr(24, 1, 90 * 24),
  priority: wholeOr(0, -100, 100),
  exclusiveGroup: optionalText(60),
});

export function parseTerms(input: unknown, currency: string, covers: OfferTerms["covers"] = null): OfferTerms {
  const { amountOff, percentOff, fixedPrice, multiBuy, bundle, rebate, ...given } = parseInput(termsInput, input);
  const minor = (amount: Money, ...field: string[]): number => minorIn(currency, amount, ...field);
  const skus = bundle?.products.map((barcode, index) => parseGtin(barcode, "bundle", "products", index)) ?? [];
  if (new Set(skus).size < skus.length)
    throw new Refusal("INVALID_INPUT", "A bundle has each product once.", "bundle", "products");
  const benefits: (Benefit | null | undefined)[] = [
    amountOff && { type: "amount", minor: minor(amountOff, "amountOff") },
    percentOff ? { type: "percent", basisPoints: percentOff } : null,
    fixedPrice && { type: "fixedPrice", minor: minor(fixedPrice, "fixedPrice") },
    multiBuy && { type: "multiBuy", ...multiBuy },
    bundle && { type: "bundle", skus, minor: minor(bundle.price, "bundle", "price") },
    rebate && { type: "rebate", minor: minor(rebate, "rebate") },
  ];
  const [benefit, ...others] = benefits.filter((candidate) => candidate);
  if (!benefit || others.length > 0) {
    throw new Refusal(
      "INVALID_INPUT",
      "Give exactly one of amountOff, percentOff, fixedPrice, multiBuy, bundle and rebate.",
      "amountOff",
    );
  }

  const fewest = multiBuy ? multiBuy.buy + multiBuy.free : 1;
  const maxQuantity = given.maxQuantity ?? (covers && !bundle ? MAX_QUANTITY : fewest);
  if (maxQuantity < fewest) throw new Refusal("INVALID_INPUT", `This multi-buy needs ${fewest} units.`, "maxQuantity");
  if (covers && !bundle && !amountOff && !rebate && !given.maxValue) {
    throw new Refusal("INVALID_INPUT", "Say the most that it may take off, as that depends on the basket.", "maxValue");
  }
  return {
    ...given,
    currency,
    benefit,
    minSpend: given.minSpend ? minor(given.minSpend, "minSpend") : null,
    maxValue: given.maxValue ? minor(given.maxValue, "maxValue") : null,
    maxQuantity,
    exclusiveGroup: given.exclusiveGroup?.toLowerCase() ?? null,
    covers: bundle ? null : covers,
    where: {},
  };
}

export function minorIn(currency: string, amount: Money, ...field: string[]): number {
  if (amount.currency === currency) return amount.minor;
  throw new Refusal(
    "CURRENCY_MISMATCH",
    `The amount must be in ${currency}, not ${amount.currency}.`,
    ...field,
    "currency",
  );
}

/** The terms as the till's engine takes them, short of which products they cover. */
export function discountOf({ benefit, covers, minSpend, maxValue, maxQuantity }: OfferTerms): Omit<Discount, "lines"> {
  return {
    benefit,
    scope: covers ? "basket" : "unit",
    minSpend: minSpend ?? 0,
    maxMinor: maxValue ?? undefined,
    maxQuantity,
  };
}

/** The most that an offer takes off at any price: its own cap, and those of its publisher's grants. */
export function capOf({ maxValue }: OfferTerms, limits: readonly Limits[]): number | undefined {
  const caps = [maxValue ?? [], limits.flatMap(({ maxDiscount }) => maxDiscount?.minor ?? [])].flat();
  return caps.length > 0 ? Math.min(...caps) : undefined;
}

/** The most that an offer can take off, given today's prices of the scanned product or of the bundle's. */
export function largestValue(terms: OfferTerms, prices: readonly { sku: string; unitMinor: number }[]): number {
  const { benefit, covers, maxValue, maxQuantity: quantity } = terms;
  if (covers)
    return Math.min(
      maxValue ?? Number.POSITIVE_INFINITY,
      benefit.type === "amount" || benefit.type === "rebate" ? benefit.minor : Number.POSITIVE_INFINITY,
    );
  const basket = prices.map(({ sku, unitMinor }, at) =>
    unitsOf({ sku, minor: unitMinor * quantity, count: quantity }, at),
  );
  return worthOf(tryDiscount({ ...discountOf(terms), lines: [...prices.keys()], minSpend: 0 }, basket));
}

/** A benefit in the API's terms. */
export function describeBenefit({ benefit, currency, minSpend }: OfferTerms): BenefitView {
  const money = (minor: number): Money => ({ minor, currency });
  return {
    amountOff: benefit.type === "amount" ? money(benefit.minor) : null,
    percentOff: benefit.type === "percent" ? benefit.basisPoints / 100 : null,
    fixedPrice: benefit.type === "fixedPrice" ? money(benefit.minor) : null,
    multiBuy: benefit.type === "multiBuy" ? benefit : null,
    bundle: benefit.type === "bundle" ? { products: benefit.skus, price: money(benefit.minor) } : null,
    rebate: benefit.type === "rebate" ? money(benefit.minor) : null,
    minSpend: minSpend === null ? null : money(minSpend),
  };
}
