// Measures a campaign's uplift. A draw is the random choice that puts a shopper in one of two arms: the offered group
// or the control group. Each draw is counted once, a week later, with what the shopper bought in that week.

import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import { EMPTY_SELECTION, selector } from "../../../../domain/campaigns/selection.ts";
import { type Arm, armOf, clampArm, upliftOf } from "../../../../domain/insight/uplift.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Outcome } from "../../../../domain/statistics/experiments.ts";
import type { CampaignDraw, UpliftArm } from "../../../../generated/prisma/store/client.ts";
import type { CampaignUplift, Money, UpliftSide } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { groupBy } from "../../../../platform/runtime/groups.ts";
import { type Campaign, withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

/** Purchases count for this many days after the draw. */
export const WINDOW_DAYS = 7;
const BATCH_SIZE = 1000;

type ArmWithCost = Arm & { cost: number };

const EMPTY_ARM: ArmWithCost = { shoppers: 0, buyers: 0, spend: 0, spendSquared: 0, cost: 0 };

interface PurchaseLine {
  shopperId: string;
  gtin: string;
  brandHandle: string | null;
  categoryHandle: string | null;
  ownerId: string | null;
  quantity: number;
  minor: number;
  /** The shelf price of one unit. */
  priceMinor: number | null;
}

/** Adds every draw whose week is over to the exact arms of its campaign. */
export async function countDraws({ db, clock }: Runtime, signal?: AbortSignal): Promise<void> {
  for (let more = true; more && !signal?.aborted; ) {
    more = await db.$transaction(async (tx) => {
      const draws = await tx.$queryRaw<CampaignDraw[]>`
        UPDATE "CampaignDraw" SET counted = true WHERE ("campaignId", "shopperId") IN (
          SELECT "campaignId", "shopperId" FROM "CampaignDraw"
          WHERE NOT counted AND at <= ${after(clock(), -WINDOW_DAYS * DAY)}
          LIMIT ${BATCH_SIZE} FOR UPDATE SKIP LOCKED
        ) RETURNING *`;
      const campaigns = await tx.campaign.findMany({
        where: { id: { in: draws.map(({ campaignId }) => campaignId) } },
        orderBy: { id: "asc" },
      });
      for (const campaign of campaigns) {
        const campaignDraws = draws.filter(({ campaignId }) => campaignId === campaign.id);
        await addDrawsToArms(tx, withRule(campaign), campaignDraws);
      }
      return draws.length === BATCH_SIZE;
    });
  }
}

/** What each drawn shopper paid for the campaign's products and did not return, with or without the offer. */
export async function outcomesOf(
  tx: Transaction,
  { id: campaignId, organizationId, conditions, terms }: Campaign,
  draws: readonly CampaignDraw[],
): Promise<Outcome[]> {
  const shopperIds = draws.map(({ shopperId }) => shopperId);
  const lines = await tx.$queryRaw<PurchaseLine[]>`
    SELECT draw."shopperId", coalesce(purchase.gtin, ${NO_GTIN}) AS gtin, purchase."brandHandle",
      purchase."categoryHandle", "ownerId", quantity, purchase.minor::float8,
      -- The price in that store, or else the list price, or else the price that was paid.
      coalesce(price.minor, product."priceMinor", purchase.minor / nullif(quantity, 0))::float8 AS "priceMinor"
    FROM "CampaignDraw" AS draw, LATERAL (
      -- The purchases in the week after the draw. OFFSET 0 makes the planner look them up for each shopper.
      SELECT * FROM "CataloguedPurchase"
      WHERE "shopperId" = draw."shopperId" AND at >= draw.at AND at < draw.at + ${WINDOW_DAYS}::int * interval '1 day'
        AND currency = ${terms.currency}
      OFFSET 0
    ) AS purchase
      LEFT JOIN "StorePrice" AS price USING (gtin, "storeId")
      LEFT JOIN "Product" AS product ON product.gtin = purchase.gtin AND product.currency = purchase.currency
    WHERE "campaignId" = ${campaignId} AND draw."shopperId" = ANY(${shopperIds}::text[])`;
  const ownProducts = ownProductsOf(terms.benefit);
  const isTarget = ownProducts
    ? selector({ ...EMPTY_SELECTION, products: ownProducts })
    : selector(conditions, conditions.exclude);
  const { minPrice, maxPrice } = conditions;
  const isInPriceRange = ({ priceMinor: price }: PurchaseLine): boolean =>
    ownProducts !== null || price === null || (price >= (minPrice?.minor ?? 0) && price <= (maxPrice?.minor ?? price));
  const relevant = lines.filter(
    (line) =>
      isTarget(line) && isInPriceRange(line) && (organizationId === RETAILER || line.ownerId === organizationId),
  );

  const byShopper = groupBy(relevant, ({ shopperId }) => shopperId);
  return draws.map(({ shopperId, heldOut }) => {
    const purchases = byShopper.get(shopperId) ?? [];
    const bought = sum(purchases.map(({ quantity }) => quantity)) > 0;
    return { experimentId: campaignId, shopperId, heldOut, bought, spend: sum(purchases.map(({ minor }) => minor)) };
  });
}

async function addDrawsToArms(tx: Transaction, campaign: Campaign, draws: CampaignDraw[]): Promise<void> {
  const campaignId = campaign.id;
  const shopperIds = draws.map(({ shopperId }) => shopperId);
  const outcomes = await outcomesOf(tx, campaign, draws);
  // What the campaign's offers gave these shoppers in their week, less returns.
  const costs = await tx.$queryRaw<{ cost: number }[]>`
    SELECT coalesce(sum(share.minor - share.returned), 0)::float8 AS cost
    FROM "CampaignDraw" AS draw
      JOIN "Offer" AS offer USING ("campaignId", "shopperId")
      JOIN "Redemption" AS redemption ON "offerId" = offer.id
      JOIN "Receipt" AS receipt ON receipt.id = redemption."receiptId"
      JOIN "Share" AS share ON share."receiptId" = receipt.id AND share."offerId" = offer.id
    WHERE "campaignId" = ${campaignId} AND draw."shopperId" = ANY(${shopperIds}::text[])
      AND receipt.at < draw.at + ${WINDOW_DAYS}::int * interval '1 day'`;
  for (const heldOut of [false, true]) {
    const arm = armOf(outcomes.filter((outcome) => outcome.heldOut === heldOut));
    await addToArm(
      tx,
      { campaignId, heldOut, published: false },
      { ...arm, cost: heldOut ? 0 : (costs[0]?.cost ?? 0) },
    );
  }
}

export async function addToArm(
  tx: Transaction,
  key: Pick<UpliftArm, "campaignId" | "heldOut" | "published">,
  added: ArmWithCost,
  spendCap = 0,
): Promise<void> {
  const increments = Object.fromEntries(Object.entries(added).map(([name, increment]) => [name, { increment }]));
  await tx.upliftArm.upsert({
    where: { campaignId_heldOut_published: key },
    create: { ...key, ...added, spendCap },
    update: { ...increments, spendCap },
  });
}

/** `arms` is either the exact pair of a campaign's arms, or the published pair, which has noise. */
export function describeUplift(campaign: Campaign, arms: readonly UpliftArm[]): CampaignUplift | null {
  if (campaign.controlShare === 0 && arms.length === 0) return null;
  const armFor = (heldOut: boolean): ArmWithCost => clampArm(arms.find((arm) => arm.heldOut === heldOut) ?? EMPTY_ARM);
  const offered = armFor(false);
  const control = armFor(true);
  const uplift = upliftOf(offered, control);
  const money = (minor: number): Money => ({ minor: Math.round(minor), currency: campaign.terms.currency });
  const describe = ({ shoppers, buyers, spend }: ArmWithCost): UpliftSide => ({
    shoppers,
    buyers,
    spend: money(Math.max(spend, 0)),
  });
  const perUnitOfCost = (difference: number): number => (difference * offered.shoppers) / offered.cost;
  const { spendPerShopper: spend } = uplift;
  return {
    ...uplift,
    offered: describe(offered),
    control: describe(control),
    cost: money(offered.cost),
    spendCap: arms[0]?.spendCap ? money(arms[0].spendCap) : null,
    returnOnDiscount:
      spend && offered.cost > 0
        ? { value: perUnitOfCost(spend.value), low: perUnitOfCost(spend.low), high: perUnitOfCost(spend.high) }
        : null,
  };
}
