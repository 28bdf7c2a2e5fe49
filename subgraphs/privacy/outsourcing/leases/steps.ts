import { z } from "zod";
import { NO_CARD_NUMBER } from "../../../../domain/payments/card-number.ts";
import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { LeaseAdvanceInput, LeaseEndInput } from "../../../../generated/schema/privacy.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { optionalText, parseInput } from "../../../../platform/input/parse.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import { closeLease, endWithDoNotCall } from "./close.ts";
import { atDesk, closed, leaseNamed, requireOwnOpen, type Shift } from "./desk.ts";
import { tellDialler } from "./dialler.ts";

const ending = z.object({
  outcome: z.enum(["SALE", "DECLINED", "NO_ANSWER", "CALL_BACK", "DO_NOT_CALL"], "is for the server to set"),
  order: optionalText(500).refine(...NO_CARD_NUMBER),
});

export async function advanceLease(shift: Shift, { leaseId: id, stage: name }: LeaseAdvanceInput): Promise<Lease> {
  const lease = await leaseNamed(shift, id);
  return atDesk(shift, "PROCEED", lease, async (desk) => {
    requireOwnOpen(desk, lease);
    const { stage } = lease;
    const next = desk.stages[stage + 1];
    if (desk.stages[stage]?.name === name) return lease;
    if (next?.name !== name)
      throw outOfOrder(next ? `The next stage is ${next.name}.` : "This is the last stage.", "stage");
    if (next.onConnection) throw outOfOrder(`${name} follows once the dialler reports a connection.`, "stage");

    const [moved] = await desk.runtime.db.lease.updateManyAndReturn({
      where: { id, stage, endedAt: null },
      data: { stage: stage + 1 },
    });
    if (moved) return tellDialler(desk, moved);
    // Meanwhile the same step was sent again, or the lease was ended.
    const current = await leaseNamed(shift, id);
    requireOwnOpen(desk, current);
    return current;
  });
}

export async function endLease(shift: Shift, input: LeaseEndInput): Promise<Lease> {
  const { outcome, order } = parseInput(ending, input);
  if (order && outcome !== "SALE") throw new Refusal("INVALID_INPUT", "Only a sale has an order.", "order");
  const lease = await leaseNamed(shift, input.leaseId);
  if (lease.workerId === shift.caller.id && lease.outcome === outcome) return lease;
  if (outcome === "DO_NOT_CALL" && isRecentlyOwn(shift, lease)) {
    const ended = await endWithDoNotCall(shift.runtime, lease);
    if (ended) return ended;
  }

  return atDesk(shift, "PROCEED", lease, async (desk) => {
    requireOwnOpen(desk, lease);
    if (outcome === "SALE" && lease.stage < desk.stages.length - 1) {
      throw outOfOrder(`A sale is confirmed at the stage ${desk.stages.at(-1)?.name}.`, "outcome");
    }
    const ended = await closeLease(desk.runtime, lease, outcome, order);
    if (!ended) throw closed();
    return ended;
  });
}

/** A customer's refusal needs no desk: it counts even if the agent or the agreement was suspended during the call. */
function isRecentlyOwn({ runtime, caller }: Shift, { workerId, expiresAt }: Lease): boolean {
  return workerId === caller.id && runtime.clock() < after(expiresAt, HOUR);
}

function outOfOrder(message: string, field: string): Refusal {
  return new Refusal("STAGE_OUT_OF_ORDER", message, field);
}
