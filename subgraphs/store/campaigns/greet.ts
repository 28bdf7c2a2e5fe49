import type { Store, Visit } from "../../../generated/prisma/store/client.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { reaches, withRule } from "../../../platform/campaigns/rule.ts";
import { issueOffer } from "../offers/issue.ts";
import type { Transaction } from "../runtime.ts";

/** Issues the offer of each entrance campaign that is for this shopper, unless they still hold one from an earlier visit. */
export async function answerCheckIn(tx: Transaction, visit: Visit, store: Store): Promise<void> {
  const { shopperId, startedAt: now } = visit;
  const stillHeld = { shopperId, state: "ACCEPTED", expiresAt: { gt: now } } as const;
  const campaigns = await tx.campaign.findMany({
    where: { trigger: "CHECK_IN", endedAt: null, offers: { none: stillHeld } },
    orderBy: { id: "asc" },
  });
  if (campaigns.length === 0) return;

  const { segment } = await tx.shopper.findUniqueOrThrow({ where: { id: shopperId } });
  for (const campaign of campaigns.map(withRule).filter((rule) => reaches(rule, { ...store, segment }))) {
    const origin = { issuerId: CHAIN, campaignId: campaign.id, categories: campaign.conditions.categories };
    await issueOffer(tx, visit, { terms: campaign, delivered: true, ...origin }, now);
  }
}
