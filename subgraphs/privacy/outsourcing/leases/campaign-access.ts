// The checks that come before each action of a call agent or a supervisor in a work campaign.
import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { WorkStage } from "../../../../generated/schema/privacy.ts";
import type { DataOperation } from "../../../../generated/schema/types.ts";
import { markAudited } from "../../../../platform/access/audit.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import type { Context } from "../../context.ts";
import type { DataRequest } from "../../gate/data-request.ts";
import { gateOf } from "../../gate/loaders.ts";
import { type Agreement, isInForce, isSuspended, withTerms } from "../../profile/standing/agreement-terms.ts";
import { loadVocabulary } from "../../vocabulary/loaders.ts";
import { stagesOf } from "../../vocabulary/stages.ts";
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
import type { Campaign } from "../work/campaigns.ts";
import { loadWorkCampaign } from "../work/loaders.ts";
import { cutOffRefused } from "./close.ts";

/** How a request from the `/agent` page identifies itself. */
const SUPPLIED_APP = "agent";

/** A request by a call agent or a supervisor. */
export type CallAgentRequest = Pick<Context, "runtime" | "caller" | "app" | "cache">;

/** A request whose caller has been verified as allowed to work in this campaign now. */
export interface CampaignAccess extends CallAgentRequest {
  campaign: Campaign;
  agreement: Agreement;
  stages: WorkStage[];
  role: string;
  vocabulary: Vocabulary;
}

/**
 * Verifies that the caller may work in the campaign now, and then runs `step`. If `about` is a lease, it also checks
 * the customer's consent. Every refusal, including one from `step`, is written to the audit log.
 */
export async function withCampaignAccess<T>(
  request: CallAgentRequest,
  operation: DataOperation,
  about: { campaignId: string } | Lease,
  step: (access: CampaignAccess) => Promise<T>,
): Promise<T> {
  const { runtime, caller } = request;
  const campaign = await foundOrAudited(request, await loadWorkCampaign(request, about.campaignId), "campaign");
  const assignment = await runtime.db.assignment.findFirst({
    where: { campaignId: campaign.id, workerId: caller.id },
    include: { worker: true },
  });
  try {
    const { role, worker } = requireFound(assignment, "campaign", "campaignId");
    const agreement = withTerms(campaign.agreement);
    if (worker.suspendedAt) throw suspendedRefusal();
    if (!agreement.otherSoftware && request.app !== SUPPLIED_APP) {
      throw new Refusal("SOFTWARE_NOT_ALLOWED", "The agreement allows only the supplied application, /agent.");
    }
    if (campaign.endsAt <= runtime.clock() || !isInForce(agreement, runtime.clock())) {
      throw new Refusal("VIEW_CLOSED", "The campaign has ended, or its agreement is not in force.");
    }
    if (isSuspended(agreement, runtime.clock())) {
      const message = "The agreement is suspended until your organisation's privacy policy matches again.";
      throw new Refusal("POLICY_CONFLICT", message);
    }
    if ("id" in about) await requireConsent(request, about);
    return await step({
      ...request,
      campaign,
      agreement,
      stages: stagesOf(campaign),
      role,
      vocabulary: await loadVocabulary(request),
    });
  } catch (error) {
    if (error instanceof Refusal) {
      const dataRequest = dataRequestOf(campaign, "id" in about ? about : null, operation, assignment?.role);
      await gateOf(request).recordRefusal(dataRequest, error.code);
      markAudited(error);
    }
    throw error;
  }
}

export function dataRequestOf(
  campaign: Campaign,
  lease: Lease | null,
  operation: DataOperation,
  role?: string,
): Omit<DataRequest, "permissions"> {
  return {
    shopperId: lease?.shopperId ?? null,
    purpose: campaign.purpose,
    operation,
    role,
    campaignId: campaign.id,
    leaseId: lease?.id,
  };
}

/** Finds a lease of the caller's organisation. It does not check that the lease is the caller's own. */
export async function requireLease(request: CallAgentRequest, id: string): Promise<Lease> {
  const campaign = { organizationId: request.caller.organizationId ?? "" };
  const lease = await request.runtime.db.lease.findFirst({ where: { id, campaign } });
  return foundOrAudited(request, lease, "lease");
}

/** Like `found`, but it also audits the refusal. No campaign is known yet, so the record has a default purpose. */
async function foundOrAudited<Row>(
  request: CallAgentRequest,
  row: Row | null,
  what: "lease" | "campaign",
): Promise<Row> {
  try {
    return requireFound(row, what, `${what}Id`);
  } catch (error) {
    await gateOf(request).recordRefusal({ shopperId: null, purpose: "TELEMARKETING", operation: "READ" }, "NOT_FOUND");
    markAudited(error as Refusal);
    throw error;
  }
}

export function isOpen({ endedAt, expiresAt }: Lease, now: Date): boolean {
  return endedAt === null && expiresAt > now;
}

export function requireOwnOpenLease({ runtime, caller }: CallAgentRequest, lease: Lease): void {
  requireFound(lease.workerId === caller.id ? lease : null, "lease", "leaseId");
  if (!isOpen(lease, runtime.clock())) throw viewClosedRefusal();
}

/** If the customer of an open lease has withdrawn consent or has been erased, this ends the lease and refuses. */
export async function requireConsent({ runtime }: CallAgentRequest, lease: Lease): Promise<void> {
  if (isOpen(lease, runtime.clock()) && (await cutOffRefused(runtime, { id: lease.id }))) throw viewClosedRefusal();
}

export function viewClosedRefusal(): Refusal {
  return new Refusal("VIEW_CLOSED", "This lease is over, and its views have closed.", "leaseId");
}

export function suspendedRefusal(): Refusal {
  return new Refusal("AGENT_SUSPENDED", "The retailer has suspended you. Speak to your supervisor.");
}
