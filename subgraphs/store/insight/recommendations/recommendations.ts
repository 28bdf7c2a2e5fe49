import { z } from "zod";
import { type Affinity, affinitiesIn, type Recommendation, recommend } from "../../../../domain/insight/recommend.ts";
import type { ProductAffinity } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { after, DAY, MINUTE } from "../../../../platform/runtime/clock.ts";
import { shelfItems } from "../../catalogue/products/shelf.ts";
import { purchasesOf } from "../../customers/history/purchases.ts";
import type { Runtime } from "../../runtime.ts";
import { whereOpen } from "../../shopping/visits/open-visit.ts";

const MAX_LINES = 200_000;
const LATEST_PURCHASES = 200;
const POPULAR_PRODUCTS = 200;
const MAX_SHOWN = 5;

const storedCompanions = z.array(z.tuple([z.string(), z.number()]));

/** Works out which products are popular and which are bought together, from the last year's newest purchases. */
export async function learnAffinities({ db, clock }: Runtime): Promise<void> {
  const baskets = await db.$queryRaw<{ gtins: string[]; brands: (string | null)[] }[]>`
    SELECT array_agg(gtin) AS gtins, json_agg("brandHandle") AS brands
    FROM (
      SELECT * FROM "Purchase" WHERE at > ${after(clock(), -365 * DAY)} AND quantity > 0 AND gtin IS NOT NULL
      ORDER BY at DESC LIMIT ${MAX_LINES}
    ) AS line JOIN "Product" USING (gtin)
    -- One row for each basket.
    GROUP BY receipt, "shopperId", "storeId", at`;
  const brands = new Map(
    baskets.flatMap((basket) => basket.gtins.map((gtin, at) => [gtin, basket.brands[at] ?? null] as const)),
  );
  const affinities = affinitiesIn(
    baskets.map(({ gtins }) => gtins),
    (gtin) => brands.get(gtin) ?? null,
  ) satisfies Record<keyof ProductAffinity, unknown>[];
  await db.$transaction(
    async (tx) => {
      await tx.productAffinity.deleteMany();
      await tx.$executeRaw`
        INSERT INTO "ProductAffinity"
        SELECT * FROM jsonb_populate_recordset(NULL::"ProductAffinity", ${JSON.stringify(affinities)}::jsonb)
        ON CONFLICT DO NOTHING`;
    },
    { timeout: 5 * MINUTE },
  );
}

/** Recommends products that are on sale in the store that the shopper is visiting. Nobody else sees the result. */
export async function recommendationsFor(
  { db, clock }: Runtime,
  shopperId: string,
): Promise<(Recommendation & { storeId: string })[]> {
  const visit = await db.visit.findFirst({
    where: { shopperId, ...whereOpen(clock()), shopper: { recommends: true } },
    include: { store: true },
  });
  if (!visit) return [];
  const parseAffinities = (rows: ProductAffinity[]): Affinity[] =>
    rows.map((row) => ({ ...row, companions: storedCompanions.parse(row.companions) }));
  const purchases = (await purchasesOf(db, shopperId, RETAILER, clock())).slice(0, LATEST_PURCHASES);
  const ofPurchases = parseAffinities(
    await db.productAffinity.findMany({ where: { product: { in: purchases.map(({ gtin }) => gtin) } } }),
  );
  const bought = purchases.map(
    ({ gtin, brandHandle }) =>
      ofPurchases.find(({ product }) => product === gtin) ?? {
        product: gtin,
        brand: brandHandle,
        popularity: 0,
        companions: [],
      },
  );
  const popular = parseAffinities(
    await db.productAffinity.findMany({
      orderBy: [{ popularity: "desc" }, { product: "asc" }],
      take: POPULAR_PRODUCTS,
    }),
  );
  // Takes more than are shown, because this store may not have them all.
  const candidates = recommend(bought, popular).slice(0, 4 * MAX_SHOWN);
  const shelf = await shelfItems(
    db,
    visit.store,
    candidates.map(({ product }) => product),
  );
  return candidates
    .filter(({ product }) =>
      shelf.some(({ gtin, priceMinor, level }) => gtin === product && priceMinor !== null && level !== "SOLD_OUT"),
    )
    .slice(0, MAX_SHOWN)
    .map((each) => ({ ...each, storeId: visit.storeId }));
}

/** Recommendations are on until the shopper turns them off. */
export async function areRecommendationsOn({ db }: Runtime, shopperId: string): Promise<boolean> {
  const shopper = await db.shopper.findUnique({ where: { id: shopperId } });
  return shopper?.recommends ?? true;
}

/** Returns the stored choice. */
export async function setRecommendationsOn({ db }: Runtime, id: string, recommends: boolean): Promise<boolean> {
  const shopper = await db.shopper.upsert({ where: { id }, create: { id, recommends }, update: { recommends } });
  return shopper.recommends;
}
