// An override lets a supervisor see the customer of a recent call for a few minutes. It needs a reason, and raises an
// alert.
import { z } from "zod";
import { NO_CARD_NUMBER } from "../../../../domain/payments/card-number.ts";
import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { LeaseOverrideInput } from "../../../../generated/schema/privacy.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../../platform/input/parse.ts";
import { after, DAY, MINUTE } from "../../../../platform/runtime/clock.ts";
import { raiseAlert } from "../../audit/alerts.ts";
import { SUPERVISOR } from "../../vocabulary/stages.ts";
import {
  type CallAgentRequest,
  type CampaignAccess,
  requireLease,
  viewClosedRefusal,
  withCampaignAccess,
} from "./campaign-access.ts";

const OVERRIDE_DURATION = 5 * MINUTE;
/** A supervisor can list and override only leases that began within this time. */
const MAX_LEASE_AGE = DAY;

const overrideInput = z.object({
  reason: text(500)
    .min(10, "must say why, in at least 10 characters")
    .refine(...NO_CARD_NUMBER),
});

export async function overrideLease(request: CallAgentRequest, input: LeaseOverrideInput): Promise<Lease> {
  const { runtime, caller } = request;
  const now = runtime.clock();
  const lease = await requireLease(request, input.leaseId);
  return withCampaignAccess(request, "OVERRIDE", lease, async (access) => {
    requireSupervisor(access);
    const { reason } = parseInput(overrideInput, input);
    if (!lease.shopperId || lease.leasedAt <= after(now, -MAX_LEASE_AGE)) throw viewClosedRefusal();
    await runtime.db.$transaction(async (tx) => {
      await spendRateLimit(tx, { what: "overrides", count: 10, minutes: 60 }, caller.id, now);
      // An erasure finds the reason through the lease. The lock keeps the customer on the lease until this commits.
      const lockedRows =
        await tx.$executeRaw`SELECT FROM "Lease" WHERE id = ${lease.id} AND "shopperId" IS NOT NULL FOR SHARE`;
      if (lockedRows === 0) throw viewClosedRefusal();
      const { id: overrideId } = await tx.override.create({
        data: { leaseId: lease.id, supervisorId: caller.id, reason, expiresAt: after(now, OVERRIDE_DURATION) },
      });
      const message = `${caller.hops.at(-1)?.holder} opened a customer's view outside its stage.`;
      await raiseAlert(
        tx,
        { kind: "OVERRIDE", message, campaignId: lease.campaignId, workerId: caller.id, overrideId },
        now,
      );
    });
    return lease;
  });
}

export function supervisedLeases(
  request: CallAgentRequest,
  campaignId: string,
  args: PageArguments,
): Promise<Connection<Lease>> {
  const { db, clock } = request.runtime;
  return withCampaignAccess(request, "OVERRIDE", { campaignId }, (access) => {
    requireSupervisor(access);
    const where = { campaignId, leasedAt: { gt: after(clock(), -MAX_LEASE_AGE) } };
    return paginate(args, "id", (page) => db.lease.findMany({ ...page, where, orderBy: { id: "desc" } }));
  });
}

function requireSupervisor({ vocabulary, role }: CampaignAccess): void {
  if (!vocabulary.within("ROLE", role, SUPERVISOR))
    throw new Refusal("NOT_FOUND", "You do not supervise this campaign.");
}
