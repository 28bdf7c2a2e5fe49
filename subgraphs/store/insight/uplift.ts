// Each shopper who was drawn for a campaign is counted once, a week later, on the side that they were drawn for.

import type { CampaignDraw, UpliftArm } from "../../../generated/prisma/store/client.ts";
import type { CampaignUplift } from "../../../generated/schema/store.ts";
import { type Caller, CHAIN } from "../../../platform/access/caller.ts";
import { NO_GTIN } from "../../../platform/barcodes/gtin.ts";
import { NOTHING, selector } from "../../../platform/campaigns/selection.ts";
import { SMALLEST_GROUP } from "../../../platform/insight/small-groups.ts";
import { armOf, upliftOf } from "../../../platform/insight/uplift.ts";
import { sum } from "../../../platform/money/shares.ts";
import { after, DAY } from "../../../platform/runtime/clock.ts";
import { type Campaign, withRule } from "../campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../runtime.ts";

const WINDOW_DAYS = 7;
const BATCH_SIZE = 1000;
const EMPTY = { shoppers: 0, buyers: 0, spend: 0, spendSquared: 0, cost: 0 };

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
async function count(
  tx: Transaction,
  { id: campaignId, organizationId, conditions, terms }: Campaign,
  draws: CampaignDraw[],
): Promise<void> {
  const shopperIds = draws.map(({ shopperId }) => shopperId);
  const lines = await tx.$queryRaw<Line[]>`
    SELECT draw."shopperId", coalesce(purchase.gtin, ${NO_GTIN}) AS gtin, purchase."brandHandle", purchase."categoryHandle", "ownerId", quantity, purchase.minor::float8,
      coalesce(price.minor, product."priceMinor", purchase.minor / nullif(quantity, 0))::float8 AS "priceMinor"
    FROM "CampaignDraw" AS draw, LATERAL (
      SELECT * FROM "CataloguedPurchase" WHERE "shopperId" = draw."shopperId" AND at >= draw.at AND at < draw.at + ${WINDOW_DAYS}::int * interval '1 day' AND currency = ${terms.currency} OFFSET 0
    ) AS purchase LEFT JOIN "StorePrice" AS price USING (gtin, "storeId") LEFT JOIN "Product" AS product ON product.gtin = purchase.gtin AND product.currency = purchase.currency
    WHERE "campaignId" = ${campaignId} AND draw."shopperId" = ANY(${shopperIds}::text[])`;
  const costs = await tx.$queryRaw<{ cost: number }[]>`
    SELECT coalesce(sum(share.minor - share.returned), 0)::float8 AS cost
    FROM "CampaignDraw" AS draw JOIN "Offer" AS offer USING ("campaignId", "shopperId") JOIN "Redemption" AS redemption ON "offerId" = offer.id
      JOIN "Receipt" AS receipt ON receipt.id = redemption."receiptId" JOIN "Share" AS share ON share."receiptId" = receipt.id AND share."offerId" = offer.id
    WHERE "campaignId" = ${campaignId} AND draw."shopperId" = ANY(${shopperIds}::text[]) AND receipt.at < draw.at + ${WINDOW_DAYS}::int * interval '1 day'`;
  const { benefit } = terms;
  const isTarget =
    benefit.type === "bundle"
      ? selector({ ...NOTHING, products: benefit.skus })
      : selector(conditions, conditions.exclude);
  const { minPrice, maxPrice } = conditions;
  const isInPriceRange = ({ priceMinor: price }: Line): boolean =>
    benefit.type === "bundle" ||
    price === null ||
    (price >= (minPrice?.minor ?? 0) && price <= (maxPrice?.minor ?? price));
  const relevant = lines.filter(
    (line) => isTarget(line) && isInPriceRange(line) && (organizationId === CHAIN || line.ownerId === organizationId),
  );

  for (const heldOut of [false, true]) {
    const outcomes = draws
      .filter((draw) => draw.heldOut === heldOut)
      .map(({ shopperId }) => {
        const own = relevant.filter((line) => line.shopperId === shopperId);
        return { bought: sum(own.map(({ quantity }) => quantity)) > 0, spend: sum(own.map(({ minor }) => minor)) };
      });
    const added = { ...armOf(outcomes), cost: heldOut ? 0 : (costs[0]?.cost ?? 0) };
    const key = { campaignId, heldOut, published: false };
    const update = Object.fromEntries(Object.entries(added).map(([name, increment]) => [name, { increment }]));
    await tx.upliftArm.upsert({ where: { campaignId_heldOut_published: key }, create: { ...key, ...added }, update });
  }
  await publish(tx, campaignId);
}

/** A brand's copy moves on only by ten shoppers or more on each side, so that no two looks differ by a small group. */
async function publish(tx: Transaction, campaignId: string): Promise<void> {
  const arms = await tx.upliftArm.findMany({ where: { campaignId } });
  if (
    [false, true].some(
      (heldOut) => armIn(arms, heldOut, false).shoppers - armIn(arms, heldOut, true).shoppers < SMALLEST_GROUP,
    )
  )
    return;
  await tx.upliftArm.deleteMany({ where: { campaignId, published: true } });
  await tx.upliftArm.createMany({
    data: arms.filter(({ published }) => !published).map((arm) => ({ ...arm, published: true })),
  });
}

function armIn(arms: readonly UpliftArm[], heldOut: boolean, published: boolean): typeof EMPTY {
  return arms.find((arm) => arm.heldOut === heldOut && arm.published === published) ?? EMPTY;
}

export function upliftFor(caller: Caller, campaign: Campaign, arms: readonly UpliftArm[]): CampaignUplift | null {
  if (campaign.controlShare === 0 && arms.length === 0) return null;
  const published = caller.organizationId !== CHAIN;
  const [offered, control] = [armIn(arms, false, published), armIn(arms, true, published)];
  const uplift = upliftOf(offered, control);
  const money = (minor: number): { minor: number; currency: string } => ({ minor, currency: campaign.terms.currency });
  const perUnit = (difference: number): number => (difference * offered.shoppers) / offered.cost;
  const { spendPerShopper: spend } = uplift;
  return {
    ...uplift,
    offered: { ...offered, spend: money(offered.spend) },
    control: { ...control, spend: money(control.spend) },
    cost: money(offered.cost),
    returnOnDiscount:
      spend && offered.cost > 0
        ? { value: perUnit(spend.value), low: perUnit(spend.low), high: perUnit(spend.high) }
        : null,
  };
}
