import { limitsAllow } from "../../../../domain/grants/limits.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { grantHolder } from "../../../../platform/transport/grant-holder.ts";
import { scanContextOf } from "../../promotions/campaigns/conditions.ts";
import { withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { DraftOffer } from "../../promotions/offer-terms/draft.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import { grantViolations } from "../../promotions/offer-terms/grant-limits.ts";
import type { Runtime } from "../../runtime.ts";
import { asBenefit, type MemberBenefit, whereCurrent } from "./terms.ts";

export interface DraftBenefit extends DraftOffer {
  benefit: MemberBenefit;
}

export function isForTier({ benefit: { tiers } }: DraftBenefit, tier: string | null): boolean {
  return tiers.length === 0 || tiers.includes(tier?.trim().toLowerCase() ?? "");
}

/**
 * The member benefits that apply in a store now, each drafted as an offer. A benefit that a brand funds is checked
 * against the current state of the grant with which the brand accepted it.
 *
 * This calls the identity subgraph, so do not call it inside a transaction.
 */
export async function draftBenefits(
  { db, peers }: Runtime,
  store: Store,
  now: Date,
  organizationId?: string,
): Promise<DraftBenefit[]> {
  const rows = await db.membershipTerms.findMany({
    where: await whereCurrent(db, now, organizationId),
    orderBy: { id: "asc" },
  });
  const benefits = rows
    .map(asBenefit)
    .filter(
      ({ startsAt, rule: { terms } }) =>
        (startsAt ?? now) <= now && terms.currency === store.currency && limitsAllow([terms.where], { store }),
    );
  const campaigns = await db.campaign.findMany({ where: { id: { in: benefits.map(({ subject }) => subject) } } });
  const funders = new Map<string | null, Caller | null>();
  for (const id of new Set(benefits.flatMap(({ funderGrantId }) => funderGrantId ?? [])))
    funders.set(id, await grantHolder(peers.identity, id));

  const drafts: DraftBenefit[] = [];
  for (const benefit of benefits) {
    const publisher = funders.get(benefit.funderGrantId) ?? undefined;
    const campaign = campaigns.find(({ id }) => id === benefit.subject);
    if (!campaign || (benefit.funderId && !(publisher && hasRight(publisher, "BRAND_CAMPAIGNS_MANAGE")))) continue;
    const draft = await draftOffer(
      db,
      { terms: benefit.rule.terms, campaign: withRule(campaign), publisher },
      scanContextOf(store, null, now),
      now,
    );
    if (draft.maxMinor > 0 && !(publisher && grantViolations(publisher, draft).length > 0))
      drafts.push({ ...draft, benefit });
  }
  return drafts;
}
