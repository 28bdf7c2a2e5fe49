/** What one invented shopper does in a store. */
export interface VisitPlan {
  looks: { barcode: string; views: boolean; accepts: boolean; buys: boolean }[];
  /** The rating that they give, if they ask for help. */
  rating: number | null;
}

/** The first of `barcodes` are scanned most. Someone who accepts an offer is likelier to buy. */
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
