/** What one simulated shopper does during a visit. */
export interface VisitPlan {
  looks: { barcode: string; views: boolean; accepts: boolean; buys: boolean }[];
  /** The rating that the shopper gives for advice. Null if they do not ask for advice. */
  rating: number | null;
}

/** Barcodes early in the list are scanned most often. A shopper who accepts an offer is more likely to buy. */
export function planVisit(random: () => number, barcodes: readonly string[]): VisitPlan {
  const scanned = new Set(
    Array.from({ length: random() < 0.4 ? 2 : 1 }, () => barcodes[Math.floor(barcodes.length * random() ** 2)] ?? ""),
  );
  const looks = [...scanned].map((barcode) => {
    const views = random() < 0.8;
    const accepts = views && random() < 0.45;
    return { barcode, views, accepts, buys: random() < (accepts ? 0.7 : 0.2) };
  });
  return { looks, rating: random() < 0.12 ? 5 - Math.floor(3 * random() ** 2) : null };
}
