// Each shopper who was drawn for a campaign is counted once, a week later, on the side that they were drawn for.

import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import { NOTHING, selector } from "../../../../domain/campaigns/selection.ts";
import { type Arm, armOf, possible, upliftOf } from "../../../../domain/insight/uplift.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Outcome } from "../../../../domain/statistics/experiments.ts";
import type { CampaignDraw, UpliftArm } from "../../../../generated/prisma/store/client.ts";
import type { CampaignUplift, Money, UpliftSide } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { groupsOf } from "../../../../platform/runtime/groups.ts";
import { type Campaign, withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

export const WINDOW_DAYS = 7;
const BATCH_SIZE = 1000;

type Side = Arm & { cost: number };

const EMPTY: Side = { shoppers: 0, buyers: 0, spend: 0, spendSquared: 0, cost: 0 };

interface Line {
  shopperId: string;
  gtin: string;
  brandHandle: string | null;
  categoryHandle: string | null;
  ownerId: string | null;
  quantity: number;
  minor: number;
  /** For one, on the shelf. */
  priceMinor: number | null;
}

export async function countDraws({ db, clock }: Runtime, signal?: AbortSignal): Promise<void> {
  for (let more = true; more && !signal?.aborted; ) {
    more = await db.$transaction(async (tx) => {
      const draws = await tx.$queryRaw<CampaignDraw[]>`
        UPDATE "CampaignDraw" SET counted = true WHERE ("campaignId", "shopperId") IN (
          SELECT "campaignId", "shopperId" FROM "CampaignDraw" WHERE NOT counted AND at <= ${after(clock(), -WINDOW_DAYS * DAY)} LIMIT ${BATCH_SIZE} FOR UPDATE SKIP LOCKED)
        RETURNING *`;
      for (const campaign of await tx.campaign.findMany({
        where: { id: { in: draws.map(({ campaignId }) => campaignId) } },
        orderBy: { id: "asc" },
      })) {
        await count(
          tx,
          withRule(campaign),
          draws.filter(({ campaignId }) => campaignId === campaign.id),
        );
      }
      return draws.length === BATCH_SIZE;
    });
  }
}

/** What counts is what was paid for the campaign's own products and kept, with or without its offer. */
export async function outcomesOf(
  tx: Transaction,
  { id: campaignId, organizationId, conditions, terms }: Campaign,
  draws: readonly CampaignDraw[],
): Promise<Outcome[]> {
  const shopperIds = draws.map(({ shopperId }) => shopperId);
  const lines = await tx.$queryRaw<Line[]>`
    SELECT draw."shopperId", coalesce(purchase.gtin, ${NO_GTIN}) AS gtin, purchase."brandHandle", purchase."categoryHandle", "ownerId", quantity, purchase.minor::float8,
      coalesce(price.minor, product."priceMinor", purchase.minor / nullif(quantity, 0))::float8 AS "priceMinor"
    FROM "CampaignDraw" AS draw, LATERAL (
      SELECT * FROM "CataloguedPurchase" WHERE "shopperId" = draw."shopperId" AND at >= draw.at AND at < draw.at + ${WINDOW_DAYS}::int * interval '1 day' AND currency = ${terms.currency} OFFSET 0
    ) AS purchase LEFT JOIN "StorePrice" AS price USING (gtin, "storeId") LEFT JOIN "Product" AS product ON product.gtin = purchase.gtin AND product.currency = purchase.currency
    WHERE "campaignId" = ${campaignId} AND draw."shopperId" = ANY(${shopperIds}::text[])`;
  const ownProducts = ownProductsOf(terms.benefit);
  const isTarget = ownProducts
    ? selector({ ...NOTHING, products: ownProducts })
    : selector(conditions, conditions.exclude);
  const { minPrice, maxPrice } = conditions;
  const isInPriceRange = ({ priceMinor: price }: Line): boolean =>
    ownProducts !== null || price === null || (price >= (minPrice?.minor ?? 0) && price <= (maxPrice?.minor ?? price));
  const relevant = lines.filter(
    (line) =>
      isTarget(line) && isInPriceRange(line) && (organizationId === RETAILER || line.ownerId === organizationId),
  );

  const byShopper = groupsOf(relevant, ({ shopperId }) => shopperId);
  return draws.map(({ shopperId, heldOut }) => {
    const own = byShopper.get(shopperId) ?? [];
    const bought = sum(own.map(({ quantity }) => quantity)) > 0;
    return { experimentId: campaignId, shopperId, heldOut, bought, spend: sum(own.map(({ minor }) => minor)) };
  });
}

async function count(tx: Transaction, campaign: Campaign, draws: CampaignDraw[]): Promise<void> {
  const campaignId = campaign.id;
  const shopperIds = draws.map(({ shopperId }) => shopperId);
  const outcomes = await outcomesOf(tx, campaign, draws);
  const costs = await tx.$queryRaw<{ cost: number }[]>`
    SELECT coalesce(sum(share.minor - share.returned), 0)::float8 AS cost
    FROM "CampaignDraw" AS draw JOIN "Offer" AS offer USING ("campaignId", "shopperId") JOIN "Redemption" AS redemption ON "offerId" = offer.id
      JOIN "Receipt" AS receipt ON receipt.id = redemption."receiptId" JOIN "Share" AS share ON share."receiptId" = receipt.id AND share."offerId" = offer.id
    WHERE "campaignId" = ${campaignId} AND draw."shopperId" = ANY(${shopperIds}::text[]) AND receipt.at < draw.at + ${WINDOW_DAYS}::int * interval '1 day'`;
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
  added: Side,
  spendCap = 0,
): Promise<void> {
  const increments = Object.fromEntries(Object.entries(added).map(([name, increment]) => [name, { increment }]));
  await tx.upliftArm.upsert({
    where: { campaignId_heldOut_published: key },
    create: { ...key, ...added, spendCap },
    update: { ...increments, spendCap },
  });
}

/** From either the exact copy of a campaign's sides or the published one. */
export function describeUplift(campaign: Campaign, arms: readonly UpliftArm[]): CampaignUplift | null {
  if (campaign.controlShare === 0 && arms.length === 0) return null;
  const sideOf = (heldOut: boolean): Side => possible(arms.find((arm) => arm.heldOut === heldOut) ?? EMPTY);
  const offered = sideOf(false);
  const control = sideOf(true);
  const uplift = upliftOf(offered, control);
  const money = (minor: number): Money => ({ minor: Math.round(minor), currency: campaign.terms.currency });
  const describe = ({ shoppers, buyers, spend }: Side): UpliftSide => ({
    shoppers,
    buyers,
    spend: money(Math.max(spend, 0)),
  });
  const perUnit = (difference: number): number => (difference * offered.shoppers) / offered.cost;
  const { spendPerShopper: spend } = uplift;
  return {
    ...uplift,
    offered: describe(offered),
    control: describe(control),
    cost: money(offered.cost),
    spendCap: arms[0]?.spendCap ? money(arms[0].spendCap) : null,
    returnOnDiscount:
      spend && offered.cost > 0
        ? { value: perUnit(spend.value), low: perUnit(spend.low), high: perUnit(spend.high) }
        : null,
  };
}
