// What a shopper does with an offer: viewing it and accepting it.
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { randomCode } from "../../../../platform/crypto/codes.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { requireStore } from "../../catalogue/stores/stores.ts";
import { type Allowance, allowancesOf, reserveBudget } from "../../promotions/budgets/allowances.ts";
import { type Campaign, withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { isOpen, lockAndExtendVisit, lockVisit } from "../visits/open-visit.ts";
import { isAtShopperLimit } from "./audience.ts";
import { advanceOffer, requireUsable, stateAt } from "./lifecycle.ts";

/** 100 random bits. */
const CODE_LENGTH = 20;

export function viewOffer({ db, clock }: Runtime, shopper: Caller, id: string): Promise<Offer> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const { offer, isVisitOpen } = await lockOwnOffer(tx, shopper, id, now);
    return isVisitOpen ? markViewed(tx, offer, now) : offer;
  });
}

/**
 * Reserves the offer's largest value in its budgets, so that the till can always honour it. Accepting again returns the
 * same code.
 */
export function acceptOffer({ db, clock, settings }: Runtime, shopper: Caller, id: string): Promise<Offer> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const { offer, isVisitOpen } = await lockOwnOffer(tx, shopper, id, now);
    requireUsable(offer, now, "offerId");
    if (offer.state === "ACCEPTED") return offer;
    if (!isVisitOpen) throw new Refusal("OFFER_EXPIRED", `"${offer.title}" ended with the visit.`, "offerId");

    const campaign = await campaignOf(tx, offer);
    if (campaign?.status === "ENDED")
      throw new Refusal("OFFER_EXPIRED", `"${offer.title}" has been withdrawn.`, "offerId");
    // A limit per shopper cannot bind a guest, who could simply start again as a new guest.
    if (campaign?.perShopper && shopper.guest) {
      const message = `"${offer.title}" has a limit for each shopper, so it needs an account. Sign up to save it.`;
      throw new Refusal("ACCOUNT_REQUIRED", message, "offerId");
    }
    if (campaign && (await isAtShopperLimit(tx, campaign, shopper.id, now))) {
      throw new Refusal("SHOPPER_LIMIT_REACHED", `You have had "${offer.title}" as often as it allows.`, "offerId");
    }
    const allowances = allowancesOf(offer, campaign, await requireStore(tx, offer.storeId), now);
    if (!(await reserveBudget(tx, offer, allowances, Number(offer.maxMinor)))) {
      throw new Refusal("BUDGET_EXHAUSTED", `Sorry, "${offer.title}" has run out.`, "offerId");
    }
    await lockAndExtendVisit(tx, { id: offer.visitId, shopperId: shopper.id }, now, settings);
    return markAccepted(tx, offer, now);
  });
}

/** Marks an offer as accepted, and gives it its code for the till. The offer's value must already be reserved. */
export async function markAccepted(tx: Transaction, offer: Offer, now: Date): Promise<Offer> {
  return advanceOffer(
    tx,
    await markViewed(tx, offer, now),
    { state: "ACCEPTED", at: now, storeId: offer.storeId },
    { code: randomCode(CODE_LENGTH) },
  );
}

export async function campaignOf(tx: Transaction, { campaignId: id }: Offer): Promise<Campaign | null> {
  return id ? withRule(await tx.campaign.findUniqueOrThrow({ where: { id } })) : null;
}

/** The counters on which an offer was counted when it was accepted, with their present limits. */
export async function allowancesAsAccepted(tx: Transaction, offer: Offer): Promise<Allowance[]> {
  const { at } = await tx.offerStep.findUniqueOrThrow({
    where: { offerId_state: { offerId: offer.id, state: "ACCEPTED" } },
  });
  return allowancesOf(offer, await campaignOf(tx, offer), await requireStore(tx, offer.storeId), at);
}

async function markViewed(tx: Transaction, offer: Offer, now: Date): Promise<Offer> {
  return stateAt(offer, now) === "ISSUED"
    ? advanceOffer(tx, offer, { state: "VIEWED", at: now, storeId: offer.storeId })
    : offer;
}

/** Locks the offer's visit and then the offer, in the order that `Transaction` prescribes. */
async function lockOwnOffer(
  tx: Transaction,
  shopper: Caller,
  id: string,
  now: Date,
): Promise<{ offer: Offer; isVisitOpen: boolean }> {
  const unlocked = await tx.offer.findFirst({ where: { id, shopperId: shopper.id, delivered: true } });
  const visit = await lockVisit(tx, requireFound(unlocked, "offer", "offerId").visitId);
  const [offer] = await tx.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE id = ${id} FOR NO KEY UPDATE`;
  return { offer: requireFound(offer, "offer", "offerId"), isVisitOpen: visit !== undefined && isOpen(visit, now) };
}
