import type { Choice, Lease, WorkCampaign } from "../../../../generated/prisma/privacy/client.ts";
import type { Recipient } from "../../profile/consent/combine-choices.ts";
import { consentsWithoutWallet } from "../../profile/consent/without-wallet.ts";
import { standingOf } from "../../profile/standing/standing.ts";
import type { Runtime } from "../../runtime.ts";
import { dataOf, stagesOf } from "../../vocabulary/stages.ts";
import { type Vocabulary, vocabularyOf } from "../../vocabulary/vocabulary.ts";

/** The data categories without which there is no call: those of the first stage that has any. */
export function dataNeededToCall(campaign: WorkCampaign): string[] {
  const views = stagesOf(campaign).map((stage) => dataOf([stage]));
  return views.find((data) => data.length > 0) ?? ["PERSONAL_DATA"];
}

/**
 * Returns a test of whether a customer's choices let this campaign call them now. The same test decides who is leased,
 * and whether a lease may continue.
 */
export function callConsentTest(
  { vault, clock }: Runtime,
  vocabulary: Vocabulary,
  campaign: WorkCampaign,
  partner: Recipient,
): (choices: readonly Choice[]) => boolean {
  const recipient = { ...partner, campaignId: campaign.id };
  const uses = dataNeededToCall(campaign).map((category) => ({ purpose: campaign.purpose, category, recipient }));
  return (choices) => uses.every((use) => consentsWithoutWallet(vault, vocabulary, choices, use, clock()));
}

/**
 * Selects one lease, or the open leases of one call agent or of all. A single lease is selected even if it has ended,
 * because a background job may have cut it off since the caller read it as open.
 */
export type WhichLeases = { id: string } | { workerId?: string; endedAt: null };

/** Returns the selected leases whose customers no longer consent to the call, or have been erased. */
export async function refusedLeases(runtime: Runtime, which: WhichLeases): Promise<Lease[]> {
  const { db } = runtime;
  const leases = await db.lease.findMany({ where: which, include: { campaign: true } });
  if (leases.length === 0) return [];
  const organizationIds = new Set(leases.map(({ campaign }) => campaign.organizationId));
  const [vocabulary, choices, standings] = await Promise.all([
    vocabularyOf(db),
    db.choice.findMany({ where: { shopperId: { in: leases.flatMap(({ shopperId }) => shopperId ?? []) } } }),
    Promise.all([...organizationIds].map((id) => standingOf(db, id))),
  ]);
  return leases.filter(({ campaign, shopperId, subcontractor }) => {
    if (shopperId === null) return true;
    const standing = standings.find(({ organizationId }) => organizationId === campaign.organizationId);
    const agreesToCall = callConsentTest(runtime, vocabulary, campaign, { ...standing, subcontractor });
    return !agreesToCall(choices.filter((choice) => choice.shopperId === shopperId));
  });
}
