import { type Benefit, discountOn } from "../../../platform/campaigns/terms.ts";
import { withinCategory } from "../../../platform/input/handles.ts";
import { allocate, sum } from "../../../platform/money/shares.ts";

export interface BasketLine {
  gtin: string;
  categoryHandle: string | null;
  unitMinor: number;
  quantity: number;
}

export interface ShownOffer {
  /** With a product, the offer covers one unit of it. Without, all that is in `categories`, or with none, the basket. */
  gtin: string | null;
  categories: readonly string[];
  benefit: Benefit;
  /** The most that it takes off, where a limit bounds it. */
  maxMinor?: number;
  /** Offers of one source do not stack on a unit, however many the shopper has collected. */
  source: string;
}

export type Outcome =
  | { applied: true; discount: number }
  | { applied: false; because: "not in basket" | "does not stack" | "nothing left" };

export interface PricedBasket {
  lines: (BasketLine & { discount: number })[];
  /** One for each offer, in their order. */
  outcomes: Outcome[];
}

/** Some units of one line, all with the same offers on them so far. */
interface Units {
  line: BasketLine;
  count: number;
  /** What is left to pay for them together. */
  left: number;
  sources: string[];
}

/** Applies the offers in the order given, each to what is left. An offer is rounded once, and spread by largest remainder. */
export function priceBasket(lines: readonly BasketLine[], offers: readonly ShownOffer[]): PricedBasket {
  const basket: Units[] = lines.map((line) => ({
    line,
    count: line.quantity,
    left: line.unitMinor * line.quantity,
    sources: [],
  }));
  const outcomes = offers.map((offer) => apply(offer, basket));
  const leftOn = (line: BasketLine): number =>
    sum(basket.filter((units) => units.line === line).map((units) => units.left));
  return {
    lines: lines.map((line) => ({ ...line, discount: line.unitMinor * line.quantity - leftOn(line) })),
    outcomes,
  };
}

function apply(offer: ShownOffer, basket: Units[]): Outcome {
  const covered = basket.filter((units) => covers(offer, units.line));
  if (covered.length === 0) return { applied: false, because: "not in basket" };
  const open = covered.filter((units) => !units.sources.includes(offer.source));
  if (open.length === 0) return { applied: false, because: "does not stack" };

  const targets = offer.gtin ? [splitOffDearest(open, basket)] : open;
  const amounts = targets.map((units) => units.left);
  const discount = Math.min(discountOn(sum(amounts), offer.benefit), offer.maxMinor ?? Number.POSITIVE_INFINITY);
  if (discount === 0) return { applied: false, because: "nothing left" };

  const shares = allocate(discount, amounts);
  for (const [index, units] of targets.entries()) {
    units.left -= shares[index] ?? 0;
    units.sources = [...units.sources, offer.source];
  }
  return { applied: true, discount };
}

function covers({ gtin, categories }: ShownOffer, { gtin: own, categoryHandle }: BasketLine): boolean {
  if (gtin) return gtin === own;
  return (
    categories.length === 0 || categories.some((category) => categoryHandle && withinCategory(categoryHandle, category))
  );
}

/** Gives the unit with the most left to pay an entry of its own in the basket. */
function splitOffDearest(candidates: Units[], basket: Units[]): Units {
  const each = ({ left, count }: Units): number => Math.ceil(left / count);
  const dearest = candidates.reduce((a, b) => (each(b) > each(a) ? b : a));
  if (dearest.count === 1) return dearest;

  const one = { ...dearest, count: 1, left: each(dearest) };
  dearest.count -= 1;
  dearest.left -= one.left;
  basket.push(one);
  return one;
}
