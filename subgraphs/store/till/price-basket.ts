import { type Benefit, discountOn } from "../../../platform/campaigns/terms.ts";
import { sum } from "../../../platform/money/shares.ts";

export interface BasketLine {
  gtin: string;
  unitMinor: number;
  quantity: number;
}

export interface ShownOffer {
  gtin: string;
  benefit: Benefit;
  /** Offers of one source do not stack on a unit, however many the shopper has collected. */
  source: string;
}

export type Outcome =
  | { applied: true; discount: number }
  | { applied: false; because: "not in basket" | "does not stack" | "nothing left" };

export interface PricedBasket<Line> {
  lines: (Line & { discount: number })[];
  /** One for each offer, in their order. */
  outcomes: Outcome[];
}

/** Some units of one line, all with the same offers on them so far. */
interface Units {
  line: BasketLine;
  count: number;
  /** What is left to pay for each. */
  left: number;
  sources: string[];
}

/** Applies the offers in the order given, each to one unit of its product: the one with the most left to pay. */
export function priceBasket<Line extends BasketLine>(
  lines: readonly Line[],
  offers: readonly ShownOffer[],
): PricedBasket<Line> {
  const basket: Units[] = lines.map((line) => ({ line, count: line.quantity, left: line.unitMinor, sources: [] }));
  const outcomes = offers.map((offer) => apply(offer, basket));
  const leftOn = (line: Line): number =>
    sum(basket.filter((units) => units.line === line).map((units) => units.count * units.left));
  return {
    lines: lines.map((line) => ({ ...line, discount: line.unitMinor * line.quantity - leftOn(line) })),
    outcomes,
  };
}

function apply({ gtin, benefit, source }: ShownOffer, basket: Units[]): Outcome {
  const ofProduct = basket.filter((units) => units.line.gtin === gtin && units.count > 0);
  if (ofProduct.length === 0) return { applied: false, because: "not in basket" };
  const [dearest] = ofProduct.filter((units) => !units.sources.includes(source)).sort((a, b) => b.left - a.left);
  if (!dearest) return { applied: false, because: "does not stack" };
  const discount = discountOn(dearest.left, benefit);
  if (discount === 0) return { applied: false, because: "nothing left" };

  dearest.count -= 1;
  basket.push({ line: dearest.line, count: 1, left: dearest.left - discount, sources: [...dearest.sources, source] });
  return { applied: true, discount };
}
