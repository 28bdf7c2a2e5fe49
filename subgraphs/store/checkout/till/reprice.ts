// With the setting `repriceReturns`, a return that breaks a spend threshold, a multi-buy or a bundle also takes that
// offer's discount away from the goods that the shopper keeps.
import { z } from "zod";
import { proportion, sum } from "../../../../domain/money/shares.ts";
import { type Discount, discountSchema } from "../../../../domain/pricing/apply.ts";
import { makesSets } from "../../../../domain/pricing/benefits/index.ts";
import { minorOf, priceBasket } from "../../../../domain/pricing/price-basket.ts";
import type { Deduction } from "./deductions.ts";
import type { Summary } from "./summary.ts";

/** How a sale was priced. A return uses this, because the catalogue may have changed since. */
export const storedRepricing = z.object({
  lines: z.array(z.object({ sku: z.string(), count: z.int(), size: z.int(), isMeasured: z.boolean() })),
  offers: z.array(z.object({ offerId: z.string(), discount: discountSchema })),
});

export type Repricing = z.infer<typeof storedRepricing>;

/** What the shopper keeps of a line: `quantity` out of `sold`, which cost `minor` without offers. */
export interface KeptLine {
  sold: number;
  quantity: number;
  minor: number;
}

const canBreak = ({ benefit, minSpend }: Discount): boolean => Boolean(minSpend) || makesSets(benefit);

/** Undefined if no return could break any of the sale's offers. */
export function repricingOf({
  lines,
  deductions,
}: {
  lines: Summary["lines"];
  deductions: Deduction[];
}): Repricing | undefined {
  const offers = deductions.flatMap(({ offer, discount, flag }) =>
    offer && discount && !flag ? [{ offerId: offer.id, discount }] : [],
  );
  if (!offers.some(({ discount }) => canBreak(discount))) return undefined;
  return {
    lines: lines.map(({ gtin, sku, count, size, measure }) => ({
      sku: gtin ?? `sku ${sku}`,
      count,
      size,
      isMeasured: measure !== null,
    })),
    offers,
  };
}

/**
 * How much to take back from each broken offer, out of what it `stillGives` on the kept lines. The total is at most
 * what the kept lines would lose if they were priced as a new basket, where another offer may give more than before.
 */
export function lossesOf(
  { lines, offers }: Repricing,
  kept: readonly KeptLine[],
  stillGives: (offerId: string) => number,
): { offerId: string; minor: number }[] {
  const basket = lines.map(({ sku, count, size, isMeasured }, position) => {
    const { sold = 0, quantity = 0, minor = 0 } = kept[position] ?? {};
    const keptPartOf = (whole: number): number => (quantity === 0 ? 0 : proportion(whole, quantity, sold));
    return isMeasured
      ? { sku, minor, count: Math.sign(keptPartOf(size)), size: keptPartOf(size) }
      : { sku, minor, count: keptPartOf(count), size };
  });
  const { outcomes } = priceBasket(
    basket,
    offers.map(({ discount }) => discount),
  );
  let excess = sum(offers.map(({ offerId }) => stillGives(offerId))) - sum(outcomes.map(minorOf));
  return offers.flatMap(({ offerId, discount }, at) => {
    const worth = minorOf(outcomes[at]);
    const isBroken = makesSets(discount.benefit) || (canBreak(discount) && worth === 0);
    const minor = isBroken ? Math.min(stillGives(offerId) - worth, excess) : 0;
    if (minor <= 0) return [];
    excess -= minor;
    return [{ offerId, minor }];
  });
}
