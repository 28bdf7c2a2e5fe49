// The campaign conditions that may depend on the shopper. The store checks them for the retailer's campaigns. A brand
// agent checks them for its brand's campaigns, using only the data that the privacy gate releases to it.
import { z } from "zod";
import { wholeNumber, wholeNumberOr } from "../../platform/input/parse.ts";
import type { LocalTime } from "../../platform/runtime/local-time.ts";
import { segmentName } from "../names/handles.ts";
import { isTrue, problemWith, type Variables } from "./expression.ts";
import { type CatalogueEntry, optionalList, selection, selector } from "./selection.ts";

/** How many days of purchase history a condition can use. */
export const HISTORY_DAYS = 730;

export type Purchase = CatalogueEntry & { daysAgo: number };

/** The product, store and local time of a scan or a check-in. */
export interface ShoppingOccasion {
  /** Null at a check-in. */
  product: (CatalogueEntry & { priceMinor: number | null }) | null;
  store: { id: string; regions: readonly string[]; postcode: string };
  time: LocalTime;
}

/** A fact is null if it was withheld or not requested. */
export interface ShopperFacts {
  segment: string | null;
  purchases: readonly Purchase[] | null;
}

const SAMPLE_PRODUCT = { gtin: "00036000291452", brandHandle: "acme", categoryHandle: "home/paper" };
const SAMPLE = variablesOf(
  {
    product: { ...SAMPLE_PRODUCT, priceMinor: 349 },
    store: { id: "store", regions: ["west"], postcode: "94103" },
    time: { date: "2026-03-02", weekday: 1, hour: 12, minute: 30 },
  },
  { segment: "NEW", purchases: [{ ...SAMPLE_PRODUCT, daysAgo: 3 }] },
);

export const shopperConditions = z.object({
  segments: optionalList(segmentName),
  history: selection
    .extend({
      withinDays: wholeNumberOr(HISTORY_DAYS, 1, HISTORY_DAYS),
      // `atLeast` and `atMost` count the days with a matching purchase, not the purchases.
      atLeast: wholeNumberOr(0, 0, HISTORY_DAYS),
      atMost: wholeNumber(0, HISTORY_DAYS).nullable().default(null),
    })
    .nullable()
    .default(null),
  expression: z
    .string()
    .nullish()
    .transform((expression) => expression?.trim() || null),
});

export type ShopperConditions = z.infer<typeof shopperConditions>;

export function problemWithExpression(expression: string): string | undefined {
  return problemWith(expression, SAMPLE);
}

/** Which facts about the shopper these conditions need. Callers request only those facts. */
export function factsNeeded(all: readonly ShopperConditions[]): Record<keyof ShopperFacts, boolean> {
  return {
    segment: all.some(({ segments, expression }) => segments.length > 0 || expression?.includes("segment")),
    purchases: all.some(({ history, expression }) => history !== null || expression?.includes("purchases")),
  };
}

/** A sentence for each condition that this shopper does not meet. An empty list means that all are met. */
export function unmetShopperConditions(
  { segments, history, expression }: ShopperConditions,
  occasion: ShoppingOccasion,
  shopper: ShopperFacts,
): string[] {
  const unmet: string[] = [];
  if (segments.length > 0 && !segments.includes(shopper.segment ?? ""))
    unmet.push(`The shopper is not known to be in the segment ${segments.join(" or ")}.`);
  if (history && !shopper.purchases) unmet.push("The shopper's purchases are not known.");
  else if (history) {
    const isSelected = selector(history);
    const days = new Set(
      shopper.purchases
        ?.filter((line) => line.daysAgo < history.withinDays && isSelected(line))
        .map(({ daysAgo }) => daysAgo),
    ).size;
    if (days < history.atLeast || days > (history.atMost ?? days)) {
      unmet.push(
        `The shopper made such purchases on ${days} of the last ${history.withinDays} days, which is too ${days < history.atLeast ? "few" : "many"}.`,
      );
    }
  }
  if (expression && !isTrue(expression, variablesOf(occasion, shopper)))
    unmet.push("The expression is not true, or needs something that is not known.");
  return unmet;
}

/** The variables for a CEL expression. Missing values are left out, so an expression that uses one fails. */
export function variablesOf(
  { product, store: { id, regions, postcode }, time }: Omit<ShoppingOccasion, "time"> & Partial<ShoppingOccasion>,
  shopper?: ShopperFacts,
): Variables {
  const entry = ({ gtin, brandHandle, categoryHandle }: CatalogueEntry): Record<string, string> => ({
    gtin,
    brand: brandHandle ?? "",
    category: categoryHandle ?? "",
  });
  return {
    product: product ? { ...entry(product), price: product.priceMinor } : {},
    store: { id, regions, postcode },
    ...(time && { time: { ...time } }),
    ...(shopper && {
      shopper: {
        segment: shopper.segment,
        purchases: shopper.purchases?.map((line) => ({ ...entry(line), daysAgo: line.daysAgo })),
      },
    }),
  };
}
