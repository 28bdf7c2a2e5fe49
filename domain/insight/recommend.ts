// Product recommendations. `affinitiesIn` summarises everyone's baskets. `recommend` then scores products for one
// shopper, by adding four parts: bought before, bought together, a brand that the shopper buys, and general popularity.
// The more purchases a shopper has, the less popularity counts.

export interface Affinity {
  product: string;
  brand: string | null;
  /** The share of all baskets that contain this product. */
  popularity: number;
  /** Products often bought with this one. Each has the share of this product's baskets that also contain it, lowered by `SHRINKAGE`. */
  companions: [product: string, share: number][];
}

export interface Recommendation {
  product: string;
  /** `OWN_BRAND` means a brand that this shopper buys. */
  reason: "BOUGHT_BEFORE" | "BOUGHT_TOGETHER" | "OWN_BRAND" | "POPULAR";
}

const MAX_COMPANIONS = 10;
/** Larger baskets are ignored when counting pairs. They have very many pairs, and say little about any one pair. */
const MAX_BASKET_SIZE = 40;
/** Added to the number of baskets when computing a share, so that a share based on few baskets stays small. */
const SHRINKAGE = 10;
/** The number of purchases at which a shopper's own habits count as much as general popularity. */
const HABIT_PURCHASES = 20;
/** Further purchases of a brand do not raise the score of its products. */
const MAX_BRAND_PURCHASES = 5;

export function affinitiesIn(
  baskets: readonly (readonly string[])[],
  brandOf: (product: string) => string | null,
): Affinity[] {
  const basketsOf = new Map<string, string[][]>();
  for (const basket of baskets.map((products) => [...new Set(products)])) {
    for (const product of basket) {
      const itsBaskets = basketsOf.get(product) ?? [];
      itsBaskets.push(basket);
      basketsOf.set(product, itsBaskets);
    }
  }
  return [...basketsOf].map(([product, itsBaskets]) => {
    const together = countsOf(itsBaskets.filter(({ length }) => length <= MAX_BASKET_SIZE).flat());
    const companions = [...together]
      .filter(([other, count]) => other !== product && count > 1)
      .sort((a, b) => b[1] - a[1])
      .slice(0, MAX_COMPANIONS);
    return {
      product,
      brand: brandOf(product),
      popularity: itsBaskets.length / baskets.length,
      companions: companions.map(([other, count]) => [other, count / (itsBaskets.length + SHRINKAGE)]),
    };
  });
}

function countsOf<Item>(items: readonly Item[]): Map<Item, number> {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/**
 * Recommends products, best first. `bought` lists a product once for each time that the shopper bought it. The
 * candidates are those products, their companions, and `popular`. A product that the shopper bought exactly once is
 * never recommended.
 */
export function recommend(bought: readonly Affinity[], popular: readonly Affinity[]): Recommendation[] {
  const timesBought = countsOf(bought.map(({ product }) => product));
  const brands = countsOf(bought.map(({ brand }) => brand));
  const weight = 1 / (bought.length + HABIT_PURCHASES);
  const scores = new Map<string, Partial<Record<Recommendation["reason"], number>>>();
  function add(product: string, reason: Recommendation["reason"], score: number): void {
    const parts = scores.get(product) ?? {};
    scores.set(product, { ...parts, [reason]: (parts[reason] ?? 0) + score });
  }

  for (const [product, count] of timesBought) if (count > 1) add(product, "BOUGHT_BEFORE", (count - 1) * weight);
  for (const { companions } of bought)
    for (const [product, share] of companions) add(product, "BOUGHT_TOGETHER", share * weight);
  for (const { product, brand, popularity } of popular) {
    add(product, "POPULAR", popularity * HABIT_PURCHASES * weight);
    if (brand !== null && brands.has(brand))
      add(product, "OWN_BRAND", popularity * Math.min(brands.get(brand) ?? 0, MAX_BRAND_PURCHASES) * weight);
  }
  return [...scores]
    .filter(([product]) => timesBought.get(product) !== 1)
    .map(([product, parts]) => {
      const ranked = (Object.entries(parts) as [Recommendation["reason"], number][]).sort((a, b) => b[1] - a[1]);
      // A personal reason means more to the shopper than popularity, so it is shown whenever there is one.
      const reason = ranked.find(([each]) => each !== "POPULAR")?.[0] ?? "POPULAR";
      return { product, reason, score: ranked.reduce((total, [, score]) => total + score, 0) };
    })
    .sort((a, b) => b.score - a.score)
    .map(({ product, reason }) => ({ product, reason }));
}
