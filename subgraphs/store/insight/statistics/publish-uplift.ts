import { type NoisyArm, noisyArms, type Outcome } from "../../../../domain/statistics/experiments.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { groupBy } from "../../../../platform/runtime/groups.ts";
import { withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { addToArm, outcomesOf, WINDOW_DAYS } from "../dashboards/uplift.ts";

/**
 * A shopper's spending is capped at this many times the mean price of the products whose scans the campaign answered.
 */
const SPEND_CAP_IN_PRICES = 4;
const BATCH_SIZE = 1000;

/** One campaign's week. The partner already knows all of this, from its offers, the shelf prices and its statement. */
interface CampaignWeek {
  id: string;
  organizationId: string;
  spendCap: number;
  cost: number;
}

/**
 * Computes the noisy uplift of the shoppers who were drawn in the week that ends on `lastDay`, and returns a function
 * that stores it. A shopper counts only in the first of a partner's campaigns that drew them.
 */
export async function prepareUplift(
  { db }: Runtime,
  lastDay: string,
  epsilon: number,
): Promise<(tx: Transaction) => Promise<void>> {
  const from = after(new Date(lastDay), -6 * DAY);
  const until = after(new Date(lastDay), DAY);
  const bookedBefore = after(until, (WINDOW_DAYS - 1) * DAY)
    .toISOString()
    .slice(0, 10);
  const weeks = await db.$queryRaw<CampaignWeek[]>`
    SELECT campaign.id, campaign."organizationId",
      -- The cap is at least 8 minor units, because spending is counted in eighths of it.
      greatest(${SPEND_CAP_IN_PRICES}::int * round(avg(coalesce(price.minor, product."priceMinor"))), 8)::float8
        AS "spendCap",
      -- What the offers of the week have cost their funders, on days that are over in every store.
      coalesce(sum((
        SELECT sum(minor) FROM "Posting"
        WHERE "offerId" = offer.id AND account IN ('STORE', 'PARTNER') AND day < ${bookedBefore}
      )), 0)::float8 AS cost
    FROM "Campaign" AS campaign
      JOIN "Offer" AS offer ON "campaignId" = campaign.id
      JOIN "OfferStep" AS issue ON "offerId" = offer.id AND issue.state = 'ISSUED'
      JOIN "Intent" AS intent ON intent.id = "intentId"
      JOIN "Product" AS product ON product.gtin = intent.gtin
      LEFT JOIN "StorePrice" AS price ON (price.gtin, price."storeId") = (intent.gtin, offer."storeId")
    WHERE campaign."organizationId" <> ${RETAILER} AND issue.at >= ${from} AND issue.at < ${until}
      -- Only campaigns that have a control group, or whose uplift has been published before.
      AND (
        (rule->>'controlShare')::int > 0
        OR EXISTS (SELECT FROM "UpliftArm" WHERE "campaignId" = campaign.id AND published)
      )
    GROUP BY campaign.id`;

  const arms: NoisyArm[] = [];
  for (const partnerWeeks of groupBy(weeks, ({ organizationId }) => organizationId).values()) {
    const ids = partnerWeeks.map(({ id }) => id);
    const draws = await db.campaignDraw.findMany({
      where: { campaignId: { in: ids }, at: { gte: from, lt: until } },
      orderBy: [{ at: "asc" }, { campaignId: "asc" }],
      distinct: "shopperId",
    });
    const outcomes: Outcome[] = [];
    for (const campaign of await db.campaign.findMany({ where: { id: { in: ids } } })) {
      const drawn = draws.filter(({ campaignId }) => campaignId === campaign.id);
      for (let at = 0; at < drawn.length; at += BATCH_SIZE)
        outcomes.push(...(await outcomesOf(db, withRule(campaign), drawn.slice(at, at + BATCH_SIZE))));
    }
    arms.push(...noisyArms(partnerWeeks, outcomes, epsilon));
  }

  return async (tx) => {
    for (const { experimentId: campaignId, heldOut, ...arm } of arms) {
      const { cost = 0, spendCap } = weeks.find(({ id }) => id === campaignId) ?? {};
      await addToArm(tx, { campaignId, heldOut, published: true }, { ...arm, cost: heldOut ? 0 : cost }, spendCap);
    }
  };
}
