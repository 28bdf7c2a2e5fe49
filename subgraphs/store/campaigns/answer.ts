import type { Intent, Offer, Visit } from "../../../generated/prisma/store/client.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { termsOfProduct } from "../../../platform/campaigns/selection.ts";
import { factsNeeded, objectionsToShopper } from "../../../platform/campaigns/shopper-conditions.ts";
import { draftOffer, issueOffer } from "../offers/issue.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { segmentOf } from "../segments/segments.ts";
import { purchasesOf } from "../till/history.ts";
import { isForShopper } from "./audience.ts";
import { type Campaign, couldAnswer, withRule } from "./lifecycle.ts";
import { objectionsToSetting, type Setting } from "./objections.ts";

/** The campaigns of some owners that answer in this setting, if the shopper is right. The index finds them. */
export async function campaignsFor(
  db: Transaction,
  ownerIds: string[],
  setting: Setting,
  now: Date,
): Promise<Campaign[]> {
  const targets = setting.product ? termsOfProduct(setting.product) : ["CHECK_IN"];
  const rows = await db.campaign.findMany({
    where: { ownerId: { in: ownerIds }, ...couldAnswer(targets, now) },
    orderBy: { id: "asc" },
  });
  return rows.map(withRule).filter((campaign) => objectionsToSetting(campaign, setting).length === 0);
}

/** Issues the offer of each of the chain's campaigns that answers a new intent, or without one, a check-in. */
export async function answerWithCampaigns(
  runtime: Runtime,
  tx: Transaction,
  visit: Visit,
  setting: Setting,
  intent?: Intent,
): Promise<Offer[]> {
  const now = intent?.at ?? visit.startedAt;
  const campaigns = await campaignsFor(tx, [CHAIN], setting, now);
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
      offers.push(await issueOffer(tx, visit, draft, { intentId: intent?.id, delivered: true }, now));
    }
  }
  return offers.filter(({ delivered }) => delivered);
}
