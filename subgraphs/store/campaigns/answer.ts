import type { Intent, Offer, Visit } from "../../../generated/prisma/store/client.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { answers, type Scan, targetsOfScan, withRule } from "../../../platform/campaigns/rule.ts";
import { issueOffer } from "../offers/issue.ts";
import type { Transaction } from "../runtime.ts";

/** Issues the offer of each of the chain's campaigns that answers a new intent. */
export async function answerScan(
  tx: Transaction,
  visit: Visit,
  intent: Intent,
  scan: Omit<Scan, "segment">,
): Promise<Offer[]> {
  const candidates = await tx.campaign.findMany({
    where: { endedAt: null, targets: { hasSome: targetsOfScan(scan) } },
    orderBy: { id: "asc" },
  });
  if (candidates.length === 0) return [];

  const { segment } = await tx.shopper.findUniqueOrThrow({ where: { id: visit.shopperId } });
  const offers: Offer[] = [];
  for (const campaign of candidates.map(withRule)) {
    if (!answers(campaign, { ...scan, segment })) continue;
    const origin = { intentId: intent.id, gtin: intent.gtin, issuerId: CHAIN, campaignId: campaign.id };
    offers.push(await issueOffer(tx, visit, { terms: campaign, delivered: true, ...origin }, intent.at));
  }
  return offers;
}
