import type { Visit } from "../../../../generated/prisma/store/client.ts";
import type { VisitStartInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Rate, spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { requireStore } from "../../catalogue/stores/stores.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import { scanContextOf } from "../../promotions/campaigns/conditions.ts";
import type { Runtime } from "../../runtime.ts";
import { retailerCampaignOffers } from "../offers/from-campaigns.ts";
import { changeVisits } from "./change.ts";
import { closeVisit } from "./end.ts";
import { nextTimeOut } from "./open-visit.ts";

/** Checks a shopper in. Ends their previous visit, and makes the offers of the retailer's check-in campaigns. */
export async function startVisit(runtime: Runtime, shopper: Caller, input: VisitStartInput): Promise<Visit> {
  const { db, events, settings } = runtime;
  const now = runtime.clock();
  const store = await requireStore(db, input.storeId);
  const checkIns: Rate = { what: "check-ins", count: settings.scansPerMinute, minutes: 1 };

  const visit = await db.$transaction(async (tx) => {
    await spendRateLimit(tx, checkIns, shopper.id, now);
    const { filtered } = await lockShopper(tx, shopper.id);
    const earlier = await tx.visit.findFirst({ where: { shopperId: shopper.id, endedAt: null } });
    if (earlier) await closeVisit(tx, earlier.id, "REPLACED", now);
    const started = await tx.visit.create({
      data: {
        shopperId: shopper.id,
        storeId: store.id,
        filtered,
        startedAt: now,
        timesOutAt: nextTimeOut(now, settings),
      },
    });
    const offers = await retailerCampaignOffers(runtime, tx, started, scanContextOf(store, null, now));
    if (offers.length > 0) await changeVisits(tx, [{ visit: started, at: now, offers }]);
    return started;
  });
  await events.announce();
  return visit;
}
