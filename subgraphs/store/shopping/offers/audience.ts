// What decides whether a shopper gets an offer, and that its publisher must never learn.
import { createHmac } from "node:crypto";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Visit } from "../../../../generated/prisma/store/client.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { allowancesOf, hasRoom } from "../../promotions/budgets/allowances.ts";
import type { Campaign } from "../../promotions/campaigns/lifecycle.ts";
import type { DraftOffer } from "../../promotions/offer-terms/draft.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { GIVEN } from "./issue.ts";

export async function isForShopper(
  runtime: Runtime,
  tx: Transaction,
  draft: DraftOffer,
  visit: Visit,
  now: Date,
): Promise<boolean> {
  const { campaign, terms, store, maxMinor } = draft;
  if (!(await hasRoom(tx, allowancesOf(draft, campaign, store, now), maxMinor))) return false;
  if (!campaign) return true;
  const { shopperId } = visit;
  const inHand = { campaignId: campaign.id, shopperId, ...GIVEN, expiresAt: { gt: now } };
  const coversMany = terms.covers !== null || ownProductsOf(terms.benefit) !== null;
  if (
    coversMany &&
    (await tx.offer.findFirst({ where: { ...inHand, state: { in: ["ISSUED", "VIEWED", "ACCEPTED"] } } }))
  )
    return false;
  return !(await isAtLimit(tx, campaign, shopperId, now)) && !(await isHeldOut(runtime, tx, campaign, shopperId, now));
}

/** An offer counts while it holds a place in the budget: from its acceptance, unless it expires or all is returned. */
export async function isAtLimit(
  tx: Transaction,
  { id, perShopper }: Campaign,
  shopperId: string,
  now: Date,
): Promise<boolean> {
  if (!perShopper) return false;
  const at = { gt: perShopper.days ? after(now, -perShopper.days * DAY) : undefined };
  const used = await tx.offer.count({
    where: { campaignId: id, shopperId, heldCount: 1, steps: { some: { state: "ACCEPTED", at } } },
  });
  return used >= perShopper.count;
}

/** The first draw is kept, so a shopper stays in their group also when the share is edited. */
async function isHeldOut(
  { keys }: Runtime,
  tx: Transaction,
  { id, controlShare }: Campaign,
  shopperId: string,
  at: Date,
): Promise<boolean> {
  const key = { campaignId: id, shopperId };
  const known = await tx.campaignDraw.findUnique({ where: { campaignId_shopperId: key } });
  if (known || controlShare === 0) return known?.heldOut ?? false;
  const heldOut =
    createHmac("sha256", keys("control group")).update(`${id} ${shopperId}`).digest().readUIntBE(0, 6) % 10_000 <
    controlShare;
  await tx.campaignDraw.createMany({ data: { ...key, heldOut, at }, skipDuplicates: true });
  return heldOut;
}
