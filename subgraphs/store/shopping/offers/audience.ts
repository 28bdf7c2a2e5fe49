// Decides whether a shopper gets an offer. The offer's publisher must never learn the outcome.
import { createHmac } from "node:crypto";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Visit } from "../../../../generated/prisma/store/client.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { allowancesOf, fitsBudgets } from "../../promotions/budgets/allowances.ts";
import type { Campaign } from "../../promotions/campaigns/lifecycle.ts";
import type { DraftOffer } from "../../promotions/offer-terms/draft.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { DELIVERED_OR_HELD_BACK } from "./issue.ts";

/**
 * False if a budget is used up, if the shopper already has this campaign's offer for several products, if they have
 * reached the campaign's limit per shopper, or if they are in its control group.
 */
export async function shouldDeliver(
  runtime: Runtime,
  tx: Transaction,
  draft: DraftOffer,
  visit: Visit,
  now: Date,
): Promise<boolean> {
  const { campaign, terms, store, maxMinor } = draft;
  if (!(await fitsBudgets(tx, allowancesOf(draft, campaign, store, now), maxMinor))) return false;
  if (!campaign) return true;
  const { shopperId } = visit;
  const unexpired = { campaignId: campaign.id, shopperId, ...DELIVERED_OR_HELD_BACK, expiresAt: { gt: now } };
  const coversMany = terms.covers !== null || ownProductsOf(terms.benefit) !== null;
  if (
    coversMany &&
    (await tx.offer.findFirst({ where: { ...unexpired, state: { in: ["ISSUED", "VIEWED", "ACCEPTED"] } } }))
  )
    return false;
  return (
    !(await isAtShopperLimit(tx, campaign, shopperId, now)) &&
    !(await isInControlGroup(runtime, tx, campaign, shopperId, now))
  );
}

/**
 * Whether the shopper has reached the campaign's limit per shopper. An offer counts from when it is accepted, unless it
 * then expires or all its goods are returned.
 */
export async function isAtShopperLimit(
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

/** The first draw is stored, so a shopper stays in the same group even if the size of the control group is edited. */
async function isInControlGroup(
  { keys }: Runtime,
  tx: Transaction,
  { id, controlShare }: Campaign,
  shopperId: string,
  at: Date,
): Promise<boolean> {
  const key = { campaignId: id, shopperId };
  const earlierDraw = await tx.campaignDraw.findUnique({ where: { campaignId_shopperId: key } });
  if (earlierDraw || controlShare === 0) return earlierDraw?.heldOut ?? false;
  const hash = createHmac("sha256", keys("control group")).update(`${id} ${shopperId}`).digest();
  // `controlShare` is in hundredths of a percent.
  const heldOut = hash.readUIntBE(0, 6) % 10_000 < controlShare;
  await tx.campaignDraw.createMany({ data: { ...key, heldOut, at }, skipDuplicates: true });
  return heldOut;
}
