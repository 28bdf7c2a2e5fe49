// A call agent's steps after taking a lease: moving to the next stage, and ending the call.
import { z } from "zod";
import { NO_CARD_NUMBER } from "../../../../domain/payments/card-number.ts";
import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { LeaseAdvanceInput, LeaseEndInput } from "../../../../generated/schema/privacy.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { optionalText, parseInput } from "../../../../platform/input/parse.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import {
  type CallAgentRequest,
  requireLease,
  requireOwnOpenLease,
  viewClosedRefusal,
  withCampaignAccess,
} from "./campaign-access.ts";
import { closeLease, endWithDoNotCall } from "./close.ts";
import { sendToDialler } from "./dialler.ts";

const leaseEndInput = z.object({
  outcome: z.enum(["SALE", "DECLINED", "NO_ANSWER", "CALL_BACK", "DO_NOT_CALL"], "is for the server to set"),
  order: optionalText(500).refine(...NO_CARD_NUMBER),
});

export async function advanceLease(
  request: CallAgentRequest,
  { leaseId: id, stage: name }: LeaseAdvanceInput,
): Promise<Lease> {
  const lease = await requireLease(request, id);
  return withCampaignAccess(request, "PROCEED", lease, async (access) => {
    requireOwnOpenLease(access, lease);
    const { stage } = lease;
    const next = access.stages[stage + 1];
    if (access.stages[stage]?.name === name) return lease;
    if (next?.name !== name)
      throw outOfOrder(next ? `The next stage is ${next.name}.` : "This is the last stage.", "stage");
    if (next.onConnection) throw outOfOrder(`${name} follows once the dialler reports a connection.`, "stage");

    const [moved] = await access.runtime.db.lease.updateManyAndReturn({
      where: { id, stage, endedAt: null },
      data: { stage: stage + 1 },
    });
    if (moved) return sendToDialler(access, moved);
    // Another request has made the same step meanwhile, or the lease has ended.
    const current = await requireLease(request, id);
    requireOwnOpenLease(access, current);
    return current;
  });
}

export async function endLease(request: CallAgentRequest, input: LeaseEndInput): Promise<Lease> {
  const { outcome, order } = parseInput(leaseEndInput, input);
  if (order && outcome !== "SALE") throw new Refusal("INVALID_INPUT", "Only a sale has an order.", "order");
  const lease = await requireLease(request, input.leaseId);
  if (lease.workerId === request.caller.id && lease.outcome === outcome) return lease;
  if (outcome === "DO_NOT_CALL" && isRecentOwnLease(request, lease)) {
    const ended = await endWithDoNotCall(request.runtime, lease);
    if (ended) return ended;
  }

  return withCampaignAccess(request, "PROCEED", lease, async (access) => {
    requireOwnOpenLease(access, lease);
    if (outcome === "SALE" && lease.stage < access.stages.length - 1) {
      throw outOfOrder(`A sale is confirmed at the stage ${access.stages.at(-1)?.name}.`, "outcome");
    }
    const ended = await closeLease(access.runtime, lease, outcome, order);
    if (!ended) throw viewClosedRefusal();
    return ended;
  });
}

/**
 * DO_NOT_CALL needs only this check, not `withCampaignAccess`. The customer's refusal must count even if the call agent
 * or the agreement was suspended during the call.
 */
function isRecentOwnLease({ runtime, caller }: CallAgentRequest, { workerId, expiresAt }: Lease): boolean {
  return workerId === caller.id && runtime.clock() < after(expiresAt, HOUR);
}

function outOfOrder(message: string, field: string): Refusal {
  return new Refusal("STAGE_OUT_OF_ORDER", message, field);
}
