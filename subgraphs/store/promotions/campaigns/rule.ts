import { z } from "zod";
import {
  EMPTY_SELECTION,
  optionalList,
  selection,
  termsOfTarget,
  withGtins,
} from "../../../../domain/campaigns/selection.ts";
import { problemWithExpression, shopperConditions } from "../../../../domain/campaigns/shopper-conditions.ts";
import { minorIn, parseTerms, storedTerms } from "../../../../domain/campaigns/terms.ts";
import { percentage, price } from "../../../../domain/money/input.ts";
import { handle } from "../../../../domain/names/handles.ts";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { BudgetInput, CampaignConditionsInput, CampaignInput } from "../../../../generated/schema/store.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { optionalText, parseInput, text, wholeNumber } from "../../../../platform/input/parse.ts";
import { clockTime, localDate } from "../../../../platform/runtime/local-time.ts";

const orNull = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | null> =>
  schema.nullish().transform((value) => value ?? null);
const count = wholeNumber(1, 1_000_000_000);

const conditions = shopperConditions.extend({
  ...selection.shape,
  exclude: selection.nullish().transform((value) => value ?? EMPTY_SELECTION),
  minPrice: orNull(price),
  maxPrice: orNull(price),
  stock: orNull(z.enum(["IN_STOCK", "OVERSTOCKED"])),
  stores: optionalList(text(60)),
  regions: optionalList(handle),
  firstDay: orNull(localDate),
  lastDay: orNull(localDate),
  weekdays: optionalList(wholeNumber(1, 7)),
  hours: orNull(z.object({ from: clockTime, until: clockTime })),
});

const budget = z.object({ per: z.enum(["TOTAL", "DAY", "STORE"]), amount: orNull(price), count: orNull(count) });

// Parsing drops unknown fields, so every field of these inputs must be in its schema.
conditions.shape satisfies Record<keyof CampaignConditionsInput, z.ZodType>;
budget.shape satisfies Record<keyof BudgetInput, z.ZodType>;

const limits = z.object({
  budgets: optionalList(budget),
  perShopper: orNull(z.object({ count, days: orNull(wholeNumber(1, 3650)) })),
});

export const storedRule = limits.extend({
  trigger: z.enum(["SCAN", "CHECK_IN"]),
  terms: storedTerms,
  conditions,
  /** The size of the control group, in hundredths of a percent. */
  controlShare: z.int(),
});

/**
 * When a campaign makes an offer, what the offer gives, and the campaign's budgets and limits. The retailer's and the
 * brands' campaigns have the same kind of rule.
 */
export type Rule = z.infer<typeof storedRule>;

const ruleInput = limits.extend({ conditions, controlPercent: percentage.nullish(), receiptText: optionalText(40) });

export function parseRule(input: CampaignInput, currency: string): Rule {
  const { controlPercent, receiptText, ...parsed } = parseInput(ruleInput, {
    ...input,
    conditions: input.conditions ?? {},
  });
  const { products, brands, categories } = withGtins(parsed.conditions, "conditions");
  const exclude = withGtins(parsed.conditions.exclude, "conditions", "exclude");
  const history = parsed.conditions.history && {
    ...parsed.conditions.history,
    ...withGtins(parsed.conditions.history, "conditions", "history"),
  };
  const trigger = input.trigger ?? "SCAN";
  const coversWholeTarget = trigger === "CHECK_IN" || input.coversAll;
  const { stores, regions } = parsed.conditions;
  const where = { ...(stores.length > 0 && { stores }), ...(regions.length > 0 && { regions }) };
  const rule: Rule = {
    ...parsed,
    trigger,
    terms: {
      ...parseTerms(input, currency, coversWholeTarget ? { target: { products, brands, categories }, exclude } : null),
      where,
      ...(receiptText && { receiptText }),
    },
    conditions: { ...parsed.conditions, products, exclude, history },
    controlShare: controlPercent ?? 0,
  };
  checkRule(rule);
  return rule;
}

/** The values of the indexed `targets` column, by which a scan or a check-in finds the campaign. */
export function targetsOf({ trigger, terms: { benefit }, conditions }: Rule): string[] {
  if (trigger === "CHECK_IN") return [trigger];
  const products = ownProductsOf(benefit);
  return termsOfTarget(products ? { ...EMPTY_SELECTION, products } : conditions);
}

/** Refuses a rule that could never make an offer, or that is ambiguous. */
function checkRule({ trigger, terms: { currency }, conditions, budgets }: Rule): void {
  const { minPrice, maxPrice, stock, firstDay, lastDay, hours, history, expression } = conditions;
  const refuse = (message: string, ...field: string[]): Refusal =>
    new Refusal("INVALID_INPUT", message, "conditions", ...field);
  const min = minPrice && minorIn(currency, minPrice, "conditions", "minPrice");
  const max = maxPrice && minorIn(currency, maxPrice, "conditions", "maxPrice");
  if (max !== null && (min ?? 0) > max) throw refuse("No price lies between minPrice and maxPrice.", "maxPrice");
  if (trigger === "CHECK_IN" && (minPrice || maxPrice || stock))
    throw refuse("At a check-in there is no product to have a price or stock.");
  if (firstDay && lastDay && lastDay < firstDay) throw refuse("The last day is before the first.", "lastDay");
  if (hours && hours.from === hours.until) throw refuse("The hours begin and end at the same time.", "hours", "until");
  if (history && history.atLeast > (history.atMost ?? history.atLeast))
    throw refuse("atLeast is more than atMost.", "history", "atMost");
  const problem = expression && problemWithExpression(expression);
  if (problem) throw refuse(`The expression ${problem}.`, "expression");

  for (const [index, { per, amount, count }] of budgets.entries()) {
    if (amount) minorIn(currency, amount, "budgets", String(index), "amount");
    if ((!amount && !count) || budgets.findIndex((other) => other.per === per) < index) {
      throw new Refusal("INVALID_INPUT", "Give each kind of budget once, with an amount or a count.", "budgets", index);
    }
  }
}
