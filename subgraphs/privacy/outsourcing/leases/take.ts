import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import { subcontractorOf } from "../../../../platform/access/caller.ts";
import { spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import { gateOf } from "../../gate/loaders.ts";
import type { Runtime } from "../../runtime.ts";
import { DIALLER } from "../../vocabulary/stages.ts";
import { monitorLeaseRate } from "../monitors/monitors.ts";
import {
  type CallAgentRequest,
  type CampaignAccess,
  dataRequestOf,
  suspendedRefusal,
  withCampaignAccess,
} from "./campaign-access.ts";
import { closeDueLeases, cutOffRefused } from "./close.ts";
import { sendToDialler } from "./dialler.ts";
import { availableCustomers, candidateCustomers } from "./next-customer.ts";

/** The call agent's open lease, if they have one. */
export function currentLease({ db, clock }: Runtime, workerId: string): Promise<Lease | null> {
  return db.lease.findFirst({ where: { workerId, endedAt: null, expiresAt: { gt: clock() } } });
}

/** Leases the next suitable customer to the caller, and asks the dialler to call them. */
export async function takeLease(request: CallAgentRequest, campaignId: string): Promise<Lease> {
  const { runtime, caller } = request;
  await closeDueLeases(runtime, caller.id);
  return withCampaignAccess(request, "PROCEED", { campaignId }, async (access) => {
    if (await runtime.db.lease.findFirst({ where: { workerId: caller.id, endedAt: null } })) throw leaseHeldRefusal();
    if (await monitorLeaseRate(runtime, access.campaign, caller.id)) throw suspendedRefusal();

    for await (const shopperId of candidateCustomers(access)) {
      const lease = await createLease(access, shopperId);
      const dialled = lease && (await dial(access, lease));
      if (dialled) return dialled;
    }
    throw new Refusal("NO_CUSTOMER_LEFT", "No customer is waiting in this campaign just now.");
  });
}

/** Returns undefined if the customer has withdrawn consent since the search read their choices. */
async function dial(access: CampaignAccess, lease: Lease): Promise<Lease | undefined> {
  if (await cutOffRefused(access.runtime, { id: lease.id })) return undefined;
  try {
    return await sendToDialler(access, lease);
  } catch (error) {
    if (!(error instanceof Refusal && error.code === "VIEW_CLOSED")) throw error;
    await gateOf(access).recordRefusal(dataRequestOf(access.campaign, lease, "TRANSFER", DIALLER), error.code);
    return undefined;
  }
}

/**
 * Returns undefined if another call agent took the customer first. Unique indexes allow one open lease for each call
 * agent, and one for each shopper.
 */
function createLease(
  { runtime, caller, campaign, agreement }: CampaignAccess,
  shopperId: string,
): Promise<Lease | undefined> {
  const now = runtime.clock();
  return runtime.db.$transaction(async (tx) => {
    await tx.workCampaign.update({ where: { id: campaign.id }, data: { searchedTo: shopperId } });
    if ((await availableCustomers(tx, campaign.id, [shopperId], now)).length === 0) return undefined;
    const [lease] = await tx.lease.createManyAndReturn({
      data: {
        campaignId: campaign.id,
        workerId: caller.id,
        shopperId,
        subcontractor: subcontractorOf(caller) !== null,
        leasedAt: now,
        expiresAt: after(now, campaign.leaseMinutes * MINUTE),
      },
      skipDuplicates: true,
    });
    if (lease) {
      const rate = { what: "customers under this agreement", count: agreement.leasesPerHour, minutes: 60 };
      await spendRateLimit(tx, rate, agreement.id, now);
    } else if (await tx.lease.findFirst({ where: { workerId: caller.id, endedAt: null } })) throw leaseHeldRefusal();
    return lease;
  });
}

function leaseHeldRefusal(): Refusal {
  return new Refusal("LEASE_HELD", "Finish with your customer before you take the next.");
}
