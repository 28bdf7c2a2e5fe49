import { factsNeeded, unmetShopperConditions } from "../../../../domain/campaigns/shopper-conditions.ts";
import type { Intent, Offer, Visit } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { purchasesOf } from "../../customers/history/purchases.ts";
import { segmentOf } from "../../customers/segments/segments.ts";
import { campaignsFor } from "../../promotions/campaigns/applicable.ts";
import type { ScanContext } from "../../promotions/campaigns/conditions.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { isForShopper } from "./audience.ts";
import { newOffer } from "./issue.ts";

/** The offer of each of the chain's campaigns that answers a new intent, or without one, a check-in. They have yet to be stored. */
export async function offersOfCampaigns(
  runtime: Runtime,
  tx: Transaction,
  visit: Visit,
  setting: ScanContext,
  intent?: Intent,
): Promise<Offer[]> {
  const now = intent?.at ?? visit.startedAt;
  const campaigns = await campaignsFor(runtime, [RETAILER], setting, now);
  const needs = factsNeeded(campaigns.map(({ conditions }) => conditions));
  const shopper = {
    segment: needs.segment ? segmentOf(await tx.shopper.findUniqueOrThrow({ where: { id: visit.shopperId } })) : null,
    purchases: needs.purchases ? await purchasesOf(tx, visit.shopperId, RETAILER, now) : null,
  };

  const offers: Offer[] = [];
  for (const campaign of campaigns.filter(
    ({ conditions }) => unmetShopperConditions(conditions, setting, shopper).length === 0,
  )) {
    const draft = await draftOffer(tx, { terms: campaign.terms, campaign }, setting, now);
    if (draft.maxMinor > 0 && (await isForShopper(runtime, tx, draft, visit, now))) {
      offers.push(newOffer(visit, draft, { intentId: intent?.id, delivered: true }, now));
    }
  }
  return offers;
}
