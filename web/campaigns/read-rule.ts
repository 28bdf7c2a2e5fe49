import type { BudgetInput, CampaignInput, StockCondition } from "../../generated/operations/web.ts";
import type { Values } from "../ui/form.tsx";

export const BUDGETS = { TOTAL: "In all", DAY: "Each day", STORE: "Each store" } as const;

/** The editor's fields as a rule. They are named by their paths in it, so that a refusal shows at its field. */
export function readRule(values: Values): CampaignInput {
  const currency = values.text("currency");
  const money = (name: string): CampaignInput["amountOff"] => values.money(name, currency);
  const selection = (path: string): Record<"products" | "brands" | "categories", string[]> => ({
    products: values.list(`${path}.products`),
    brands: values.list(`${path}.brands`),
    categories: values.list(`${path}.categories`),
  });
  const [bundlePrice, buy, from, perShopper] = [
    money("bundle.price"),
    values.number("multiBuy.buy"),
    values.optional("conditions.hours.from"),
    values.number("perShopper.count"),
  ];
  const [atLeast, atMost] = [values.number("conditions.history.atLeast"), values.number("conditions.history.atMost")];

  return {
    title: values.text("title"),
    reason: values.optional("reason"),
    trigger: values.text("trigger") === "CHECK_IN" ? "CHECK_IN" : "SCAN",
    coversAll: values.text("trigger") === "ALL",
    currency,
    amountOff: money("amountOff"),
    percentOff: values.number("percentOff"),
    fixedPrice: money("fixedPrice"),
    rebate: money("rebate"),
    multiBuy: buy === null ? null : { buy, free: values.number("multiBuy.free") ?? 1 },
    bundle: bundlePrice && { price: bundlePrice, products: values.list("bundle.products") },
    minSpend: money("minSpend"),
    maxValue: money("maxValue"),
    maxQuantity: values.number("maxQuantity"),
    validForHours: values.number("validForHours"),
    priority: values.number("priority"),
    exclusiveGroup: values.optional("exclusiveGroup"),
    conditions: {
      ...selection("conditions"),
      exclude: selection("conditions.exclude"),
      minPrice: money("conditions.minPrice"),
      maxPrice: money("conditions.maxPrice"),
      stock: values.optional("conditions.stock") as StockCondition | null,
      stores: values.list("conditions.stores"),
      regions: values.list("conditions.regions"),
      firstDay: values.optional("conditions.firstDay"),
      lastDay: values.optional("conditions.lastDay"),
      weekdays: values.list("conditions.weekdays").map(Number),
      hours:
        (from ?? values.optional("conditions.hours.until"))
          ? { from: from ?? "00:00", until: values.optional("conditions.hours.until") ?? "00:00" }
          : null,
      segments: values.list("conditions.segments"),
      history:
        (atLeast ?? atMost) === null
          ? null
          : {
              ...selection("conditions.history"),
              atLeast,
              atMost,
              withinDays: values.number("conditions.history.withinDays"),
            },
      expression: values.optional("conditions.expression"),
    },
    budgets: (Object.keys(BUDGETS) as BudgetInput["per"][])
      .map((per) => ({ per, amount: money(`${per}.amount`), count: values.number(`${per}.count`) }))
      .filter(({ amount, count }) => (amount ?? count) !== null),
    perShopper: perShopper === null ? null : { count: perShopper, days: values.number("perShopper.days") },
    controlPercent: values.number("controlPercent"),
  };
}
