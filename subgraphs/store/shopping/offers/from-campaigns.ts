import { factsNeeded, unmetShopperConditions } from "../../../../domain/campaigns/shopper-conditions.ts";
import type { Intent, Offer, Visit } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { purchasesOf } from "../../customers/history/purchases.ts";
import { segmentOf } from "../../customers/segments/segments.ts";
import { applicableCampaigns } from "../../promotions/campaigns/applicable.ts";
import type { ScanContext } from "../../promotions/campaigns/conditions.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { shouldDeliver } from "./audience.ts";
import { newOffer } from "./issue.ts";

/**
 * Makes an offer for each of the retailer's campaigns that applies to a new intent or, without an intent, to a
 * check-in. The caller must store the offers.
 */
export async function retailerCampaignOffers(
  runtime: Runtime,
  tx: Transaction,
  visit: Visit,
  scanContext: ScanContext,
  intent?: Intent,
): Promise<Offer[]> {
  const now = intent?.at ?? visit.startedAt;
  const campaigns = await applicableCampaigns(runtime, [RETAILER], scanContext, now);
  const needs = factsNeeded(campaigns.map(({ conditions }) => conditions));
  const shopper = {
    segment: needs.segment ? segmentOf(await tx.shopper.findUniqueOrThrow({ where: { id: visit.shopperId } })) : null,
    purchases: needs.purchases ? await purchasesOf(tx, visit.shopperId, RETAILER, now) : null,
  };

  const applicable = campaigns.filter(
    ({ conditions }) => unmetShopperConditions(conditions, scanContext, shopper).length === 0,
  );

  const offers: Offer[] = [];
  for (const campaign of applicable) {
    const draft = await draftOffer(tx, { terms: campaign.terms, campaign }, scanContext, now);
    if (draft.maxMinor > 0 && (await shouldDeliver(runtime, tx, draft, visit, now))) {
      offers.push(newOffer(visit, draft, { intentId: intent?.id, delivered: true }, now));
    }
  }
  return offers;
}
