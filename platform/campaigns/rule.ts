import { z } from "zod";
import { parseGtin } from "../barcodes/gtin.ts";
import { Refusal } from "../errors/refusal.ts";
import { categoryAndAncestors, categoryHandle, handle, segmentName } from "../input/handles.ts";
import { list, parseInput } from "../input/parse.ts";
import { price } from "../money/input.ts";
import type { Money } from "../money/money.ts";
import { holdsIn, parseTerms, storedTerms } from "./terms.ts";

function anyOf(item: z.ZodType<string>): z.ZodType<string[]> {
  return list(item, 1000)
    .nullish()
    .transform((items) => items ?? []);
}

const conditions = z.object({
  products: anyOf(z.string()),
  categories: anyOf(categoryHandle),
  segments: anyOf(segmentName),
  regions: anyOf(handle),
  minPrice: price.nullable().default(null),
  maxPrice: price.nullable().default(null),
});

const storedRule = storedTerms.extend({ conditions });

/** Which scans a campaign answers, and with what. The chain's campaigns and the brands' are the same in this. */
export type CampaignRule = z.infer<typeof storedRule>;

export type CampaignWithRule = CampaignRule & { id: string; endedAt: Date | null };

/** Reads a campaign's row. */
export function withRule<Row extends { rule: unknown }>(row: Row): Row & CampaignRule {
  return { ...row, ...storedRule.parse(row.rule) };
}

/** What a rule may know of a scan. For a brand, `segment` is null unless the privacy gate released it. */
export interface Scan {
  gtin: string;
  category: string | null;
  price: Money | null;
  regions: readonly string[];
  currency: string;
  segment: string | null;
}

export function parseRule(input: unknown): CampaignRule {
  const terms = parseTerms(input);
  const given = parseInput(z.object({ conditions }), input).conditions;
  const { minPrice, maxPrice } = given;
  if (minPrice && maxPrice && (minPrice.currency !== maxPrice.currency || minPrice.minor > maxPrice.minor)) {
    throw new Refusal("INVALID_INPUT", "No price lies between minPrice and maxPrice.", "conditions", "maxPrice");
  }
  const products = given.products.map((barcode, index) => parseGtin(barcode, "conditions", "products", index));
  return { ...terms, conditions: { ...given, products } };
}

const EVERY_PRODUCT = "all";

/** The index terms of a rule. A scan looks only at campaigns that share one with `targetsOfScan`. */
export function targetsOfRule({ conditions: { products, categories } }: CampaignRule): string[] {
  const targets = [...products.map((gtin) => `product:${gtin}`), ...categories.map((path) => `category:${path}`)];
  return targets.length > 0 ? targets : [EVERY_PRODUCT];
}

export function targetsOfScan({ gtin, category }: Pick<Scan, "gtin" | "category">): string[] {
  const categories = category ? categoryAndAncestors(category) : [];
  return [EVERY_PRODUCT, `product:${gtin}`, ...categories.map((path) => `category:${path}`)];
}

/** Whether the rule is for this shopper in this store, whatever the product. */
export function reaches(rule: CampaignRule, visit: Pick<Scan, "segment" | "regions" | "currency">): boolean {
  const { segments, regions } = rule.conditions;
  return (
    holdsIn(rule.benefit, visit.currency) &&
    (segments.length === 0 || (visit.segment !== null && segments.includes(visit.segment))) &&
    (regions.length === 0 || regions.some((region) => visit.regions.includes(region)))
  );
}

/** Whether the rule answers the scan. Nothing is offered on a product that has no price. */
export function answers(rule: CampaignRule, scan: Scan): boolean {
  const { minPrice, maxPrice } = rule.conditions;
  const targets = targetsOfScan(scan);
  return (
    scan.price !== null &&
    reaches(rule, scan) &&
    targetsOfRule(rule).some((target) => targets.includes(target)) &&
    (!minPrice || (minPrice.currency === scan.currency && scan.price.minor >= minPrice.minor)) &&
    (!maxPrice || (maxPrice.currency === scan.currency && scan.price.minor <= maxPrice.minor))
  );
}
