import type { BenefitField } from "../../domain/pricing/benefits/benefit-type.ts";
import type {
  BudgetInput,
  CampaignConditionsInput,
  CampaignInput,
  HistoryConditionInput,
  MemberBenefitProposeInput,
  ProductSelectionInput,
  StockCondition,
} from "../../generated/operations/web.ts";
import { RefusalError } from "../api/use-action.ts";
import type { FormValues } from "../ui/form.tsx";
import { BENEFIT_FIELDS, BENEFIT_FORMS } from "./benefit-forms/index.ts";

export const BUDGETS = { TOTAL: "Total budget", DAY: "Budget per day", STORE: "Budget per store" } as const;

type Benefit = Pick<CampaignInput, keyof CampaignInput & keyof MemberBenefitProposeInput>;
/** An update replaces the whole campaign, so `readRule` must read all of these. The editor adds `draft` itself. */
type CampaignOnlyField = Exclude<keyof CampaignInput, keyof Benefit | "draft">;

export function readSelection(values: FormValues, path: string): Record<keyof ProductSelectionInput, string[]> {
  return {
    products: values.list(`${path}.products`),
    brands: values.list(`${path}.brands`),
    categories: values.list(`${path}.categories`),
  };
}

export function readBudgets(values: FormValues): BudgetInput[] {
  return (Object.keys(BUDGETS) as BudgetInput["per"][])
    .map((per) => ({
      per,
      amount: values.money(`${per}.amount`, values.text("currency")),
      count: values.number(`${per}.count`),
    }))
    .filter(({ amount, count }) => (amount ?? count) !== null);
}

/** Reads the fields that a campaign and a member benefit have in common. */
export function readBenefit(values: FormValues): Benefit {
  const currency = values.text("currency");
  const money = (name: string): CampaignInput["amountOff"] => values.money(name, currency);
  return {
    title: values.text("title"),
    reason: values.optional("reason"),
    currency,
    ...Object.fromEntries(BENEFIT_FIELDS.map((field) => [field, BENEFIT_FORMS[field].read(values, currency)])),
    minSpend: money("minSpend"),
    maxValue: money("maxValue"),
    maxQuantity: values.number("maxQuantity"),
    priority: values.number("priority"),
    exclusiveGroup: values.optional("exclusiveGroup"),
  } satisfies Record<Exclude<keyof Benefit, BenefitField | "budgets">, unknown>;
}

/**
 * Reads the editor's form as a campaign. Each field is named by its path in `CampaignInput`, so that a refusal is shown
 * at the right field.
 */
export function readRule(values: FormValues): CampaignInput {
  const money = (name: string): CampaignInput["amountOff"] => values.money(name, values.text("currency"));
  const from = values.optional("conditions.hours.from");
  const until = values.optional("conditions.hours.until");
  const perShopper = values.number("perShopper.count");
  const atLeast = values.number("conditions.history.atLeast");
  const atMost = values.number("conditions.history.atMost");
  const bought = readSelection(values, "conditions.history");
  const withinDays = values.number("conditions.history.withinDays");
  const hasHistoryBound = atLeast !== null || atMost !== null;
  if (!hasHistoryBound && (withinDays !== null || Object.values(bought).flat().length > 0))
    throw new RefusalError({
      field: ["input", "conditions.history.atLeast"],
      message: "Give a minimum or a maximum number of purchases.",
    });
  return {
    ...readBenefit(values),
    trigger: values.text("trigger") === "CHECK_IN" ? "CHECK_IN" : "SCAN",
    coversAll: values.text("trigger") === "ALL",
    receiptText: values.optional("receiptText"),
    validForHours: values.number("validForHours"),
    conditions: {
      ...readSelection(values, "conditions"),
      exclude: readSelection(values, "conditions.exclude"),
      minPrice: money("conditions.minPrice"),
      maxPrice: money("conditions.maxPrice"),
      stock: values.optional("conditions.stock") as StockCondition | null,
      stores: values.list("conditions.stores"),
      regions: values.list("conditions.regions"),
      firstDay: values.optional("conditions.firstDay"),
      lastDay: values.optional("conditions.lastDay"),
      weekdays: values.list("conditions.weekdays").map(Number),
      hours: (from ?? until) ? { from: from ?? "00:00", until: until ?? "00:00" } : null,
      segments: values.list("conditions.segments"),
      history: hasHistoryBound
        ? ({ ...bought, atLeast, atMost, withinDays } satisfies Record<keyof HistoryConditionInput, unknown>)
        : null,
      expression: values.optional("conditions.expression"),
    } satisfies Record<keyof CampaignConditionsInput, unknown>,
    budgets: readBudgets(values),
    perShopper: perShopper === null ? null : { count: perShopper, days: values.number("perShopper.days") },
    controlPercent: values.number("controlPercent"),
  } satisfies CampaignInput & Record<CampaignOnlyField, unknown>;
}
