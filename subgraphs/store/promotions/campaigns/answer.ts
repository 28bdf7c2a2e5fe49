import { termsOfProduct } from "../../../../domain/campaigns/selection.ts";
import { factsNeeded, objectionsToShopper } from "../../../../domain/campaigns/shopper-conditions.ts";
import type { Intent, Offer, Campaign as Row, Visit } from "../../../../generated/prisma/store/client.ts";
import { CHAIN } from "../../../../platform/access/caller.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { purchasesOf } from "../../customers/history/purchases.ts";
import { segmentOf } from "../../customers/segments/segments.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { isForShopper } from "../../shopping/offers/audience.ts";
import { draftOffer, newOffer } from "../../shopping/offers/issue.ts";
import { type Campaign, withRule } from "./lifecycle.ts";
import { objectionsToSetting, type Setting, withoutStock } from "./objections.ts";

/** The campaigns of some owners that answer in this setting, if the shopper is right and, for a partner's, the stock. */
export async function campaignsFor(
  { load }: Runtime,
  ownerIds: string[],
  setting: Setting,
  now: Date,
): Promise<Campaign[]> {
  const targets = setting.product ? termsOfProduct(setting.product) : ["CHECK_IN"];
  // West of UTC, and with hours past midnight, a campaign's last day can last that long.
  const endedBefore = after(now, -2 * DAY)
    .toISOString()
    .slice(0, 10);
  const campaigns = await load.launchedCampaigns({ targets, endedBefore });
  return campaigns
    .filter(({ ownerId }) => ownerIds.includes(ownerId))
    .filter(
      (campaign) =>
        objectionsToSetting(campaign.ownerId === CHAIN ? campaign : withoutStock(campaign), setting).length === 0,
    );
}

/** The index finds those that could apply, however many others there are. */
export async function findLaunched(
  sql: Sql,
  questions: { targets: string[]; endedBefore: string }[],
): Promise<Campaign[][]> {
  const [earliest] = questions.map(({ endedBefore }) => endedBefore).sort();
  const rows = await sql.$queryRaw<Row[]>`
    SELECT * FROM (SELECT * FROM "Campaign" WHERE targets && ${[...new Set(questions.flatMap(({ targets }) => targets))]}::text[] OFFSET 0) AS targeted
    WHERE status = 'LAUNCHED' AND "lastDay" >= ${earliest} ORDER BY id`;
  const campaigns = rows.map(withRule);
  return questions.map(({ targets }) =>
    campaigns.filter((campaign) => campaign.targets.some((target) => targets.includes(target))),
  );
}

/** The offer of each of the chain's campaigns that answers a new intent, or without one, a check-in. They have yet to be stored. */
export async function offersOfCampaigns(
  runtime: Runtime,
  tx: Transaction,
  visit: Visit,
  setting: Setting,
  intent?: Intent,
): Promise<Offer[]> {
  const now = intent?.at ?? visit.startedAt;
  const campaigns = await campaignsFor(runtime, [CHAIN], setting, now);
  const needs = factsNeeded(campaigns.map(({ conditions }) => conditions));
  const shopper = {
    segment: needs.segment ? segmentOf(await tx.shopper.findUniqueOrThrow({ where: { id: visit.shopperId } })) : null,
    purchases: needs.purchases ? await purchasesOf(tx, visit.shopperId, CHAIN, now) : null,
  };

  const offers: Offer[] = [];
  for (const campaign of campaigns.filter(
    ({ conditions }) => objectionsToShopper(conditions, setting, shopper).length === 0,
  )) {
    const draft = await draftOffer(tx, { terms: campaign.terms, campaign }, setting, now);
    if (draft.maxMinor > 0 && (await isForShopper(runtime, tx, draft, visit, now))) {
      offers.push(newOffer(visit, draft, { intentId: intent?.id, delivered: true }, now));
    }
  }
  return offers;
}
