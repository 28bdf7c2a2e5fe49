import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import { subcontractorOf } from "../../../../platform/access/caller.ts";
import { spend } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import { gateOf } from "../../gate/loaders.ts";
import type { Runtime } from "../../runtime.ts";
import { DIALLER } from "../../vocabulary/stages.ts";
import { watchRate } from "../monitors/monitors.ts";
import { closeDueLeases, cutOffRefused } from "./close.ts";
import { atDesk, type Desk, occasionOf, type Shift, suspended } from "./desk.ts";
import { tellDialler } from "./dialler.ts";
import { candidates, notSpokenFor } from "./next-customer.ts";

/** The call agent's open lease, if they have one. */
export function currentLease({ db, clock }: Runtime, workerId: string): Promise<Lease | null> {
  return db.lease.findFirst({ where: { workerId, endedAt: null, expiresAt: { gt: clock() } } });
}

export async function takeLease(shift: Shift, campaignId: string): Promise<Lease> {
  const { runtime, caller } = shift;
  await closeDueLeases(runtime, caller.id);
  return atDesk(shift, "PROCEED", { campaignId }, async (desk) => {
    if (await runtime.db.lease.findFirst({ where: { workerId: caller.id, endedAt: null } })) throw held();
    if (await watchRate(runtime, desk.campaign, caller.id)) throw suspended();

    for await (const shopperId of candidates(desk)) {
      const lease = await claim(desk, shopperId);
      const dialled = lease && (await dial(desk, lease));
      if (dialled) return dialled;
    }
    throw new Refusal("NO_CUSTOMER_LEFT", "No customer is waiting in this campaign just now.");
  });
}

/** Nothing comes back if the customer has said no since the search read their choices. */
async function dial(desk: Desk, lease: Lease): Promise<Lease | undefined> {
  if (await cutOffRefused(desk.runtime, { id: lease.id })) return undefined;
  try {
    return await tellDialler(desk, lease);
  } catch (error) {
    if (!(error instanceof Refusal && error.code === "VIEW_CLOSED")) throw error;
    await gateOf(desk).noteRefusal(occasionOf(desk.campaign, lease, "TRANSFER", DIALLER), error.code);
    return undefined;
  }
}

/** Nothing comes back when a colleague was quicker. The database allows a worker one open lease, and a shopper too. */
function claim({ runtime, caller, campaign, agreement }: Desk, shopperId: string): Promise<Lease | undefined> {
  const now = runtime.clock();
  return runtime.db.$transaction(async (tx) => {
    await tx.workCampaign.update({ where: { id: campaign.id }, data: { searchedTo: shopperId } });
    if ((await notSpokenFor(tx, campaign.id, [shopperId], now)).length === 0) return undefined;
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
      await spend(tx, rate, agreement.id, now);
    } else if (await tx.lease.findFirst({ where: { workerId: caller.id, endedAt: null } })) throw held();
    return lease;
  });
}

function held(): Refusal {
  return new Refusal("LEASE_HELD", "Finish with your customer before you take the next.");
}
