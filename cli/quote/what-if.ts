// Prices the basket file of `aislewise quote`, with the same code as the till.
import { z } from "zod";
import { MAX_QUANTITY } from "../../domain/campaigns/terms.ts";
import { currencyCode, MAX_PRICE_MINOR } from "../../domain/money/input.ts";
import { toMinorUnits } from "../../domain/money/money.ts";
import { sum } from "../../domain/money/shares.ts";
import type { Discount } from "../../domain/pricing/apply.ts";
import type { Benefit } from "../../domain/pricing/benefits/index.ts";
import { BENEFIT_TYPES } from "../../domain/pricing/benefits/index.ts";
import { SCOPES } from "../../domain/pricing/benefits/savings.ts";
import { PARSERS } from "../../domain/pricing/benefits/schemas.ts";
import { minorOf, priceBasket } from "../../domain/pricing/price-basket.ts";
import { priceReturn } from "../../domain/pricing/returns.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { list, parseInput, wholeNumber } from "../../platform/input/parse.ts";

/** All amounts are in minor units. */
export interface WhatIf {
  currency: string;
  subtotal: number;
  discount: number;
  total: number;
  rebate: number;
  refund: number;
  lines: { sku: string; quantity: number; discount: number; total: number }[];
  discounts: { applied: boolean; amount: number; because: string | null }[];
}

function basketSchema(currency: string) {
  const amount = z
    .union([z.string().trim(), z.number().transform(String)], 'must be an amount like "3.25"')
    .transform((decimal, context) => {
      const minor = toMinorUnits(decimal, currency);
      if (minor !== null && minor <= MAX_PRICE_MINOR) return minor;
      context.addIssue(`"${decimal}" is not an amount of ${currency}, from 0 to ${MAX_PRICE_MINOR} minor units`);
      return z.NEVER;
    });
  const sku = z.union([z.string(), z.number().transform(String)], "must be a text");
  const quantity = wholeNumber(1, MAX_QUANTITY);
  const common = z.strictObject({
    scope: z.enum(SCOPES).optional(),
    skus: z.array(sku).optional(),
    minSpend: amount.optional(),
    cap: amount.optional(),
    maxQuantity: quantity.optional(),
    group: z.string().optional(),
  });
  const discount = z.discriminatedUnion(
    "type",
    BENEFIT_TYPES.map((type) => {
      const { name, fields, read } = type.inQuoteFile({ ...PARSERS, amount, quantity, sku });
      return common
        .extend({ type: z.literal(name), ...fields })
        .transform((entry) => ({ ...entry, benefit: read(entry as never) }));
    }) as unknown as [z.ZodObject],
  ) as unknown as z.ZodType<z.output<typeof common> & { benefit: Benefit }>;
  return z.strictObject({
    currency: currencyCode,
    lines: list(z.object({ sku, unitPrice: amount, quantity }), 500),
    discounts: list(discount, 200).default([]),
    returns: list(z.object({ sku, quantity }), 10_000).default([]),
  });
}

type BasketFile = z.output<ReturnType<typeof basketSchema>>;

export function priceWhatIf(input: unknown): WhatIf {
  const { currency } = parseInput(z.object({ currency: currencyCode }, "The file must hold one object"), input);
  const basket = parseInput(basketSchema(currency), input);
  const lines = basket.lines.map(({ sku, unitPrice, quantity }) => ({
    sku,
    minor: unitPrice * quantity,
    count: quantity,
  }));
  const { discounts, outcomes } = priceBasket(
    lines,
    basket.discounts.map((discount, index): Discount => {
      const { benefit, scope, skus, cap, minSpend, maxQuantity, group } = discount;
      return {
        benefit,
        scope: scope ?? (skus ? "line" : "basket"),
        lines: lines.flatMap(({ sku }, at) => ((skus?.includes(sku) ?? true) ? [at] : [])),
        maxMinor: cap,
        // Discounts apply in the order of the file.
        priority: -index,
        minSpend,
        maxQuantity,
        group,
      };
    }),
  );
  const priced = lines.map(({ sku, minor, count }, at) => {
    const discount = discounts[at] ?? 0;
    return { sku, quantity: count, discount, total: minor - discount };
  });
  const subtotal = sum(lines.map(({ minor }) => minor));
  const discount = sum(discounts);

  return {
    currency,
    subtotal,
    discount,
    total: subtotal - discount,
    rebate: sum(outcomes.map(minorOf)) - discount,
    refund: refundFor(priced, basket.returns),
    lines: priced,
    discounts: outcomes.map((outcome) => ({
      applied: outcome.applied,
      amount: minorOf(outcome),
      because: outcome.applied ? null : outcome.because,
    })),
  };
}

function refundFor(lines: WhatIf["lines"], returns: BasketFile["returns"]): number {
  const kept = lines.map(({ sku, quantity, total }) => ({ sku, quantity, minor: total, discounts: [], rebates: [] }));
  let refund = 0;
  for (const [index, { sku, quantity }] of returns.entries()) {
    let left = quantity;
    for (const line of kept.filter((candidate) => candidate.sku === sku && candidate.quantity > 0)) {
      const { quantity: units, minor } = priceReturn(line, Math.min(left, line.quantity));
      line.quantity -= units;
      line.minor -= minor;
      refund += minor;
      left -= units;
    }
    if (left > 0)
      throw new Refusal("RETURN_EXCEEDS_SALE", `returns.${index}: more of "${sku}" is returned than was bought`);
  }
  return refund;
}
