import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { randomCode } from "../../../../platform/crypto/codes.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { storeById } from "../../catalogue/stores/stores.ts";
import { type Allowance, allowancesOf, reserve } from "../../promotions/budgets/allowances.ts";
import { type Campaign, withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { isOpen, keepVisiting, lockVisit } from "../visits/open-visit.ts";
import { isAtLimit } from "./audience.ts";
import { advance, requireAlive, stateAt } from "./lifecycle.ts";

/** 100 random bits. */
const CODE_LENGTH = 20;

export function viewOffer({ db, clock }: Runtime, shopper: Caller, id: string): Promise<Offer> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const { offer, visiting } = await lockOwnOffer(tx, shopper, id, now);
    return visiting ? markViewed(tx, offer, now) : offer;
  });
}

/** Reserves the offer's largest value, so that it is always honoured. Accepting again returns the same code. */
export function acceptOffer({ db, clock, settings }: Runtime, shopper: Caller, id: string): Promise<Offer> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const { offer, visiting } = await lockOwnOffer(tx, shopper, id, now);
    requireAlive(offer, now, "offerId");
    if (offer.state === "ACCEPTED") return offer;
    if (!visiting) throw new Refusal("OFFER_EXPIRED", `"${offer.title}" ended with the visit.`, "offerId");

    const campaign = await campaignOf(tx, offer);
    if (campaign?.status === "ENDED")
      throw new Refusal("OFFER_EXPIRED", `"${offer.title}" has been withdrawn.`, "offerId");
    // Anyone can start again as another guest.
    if (campaign?.perShopper && shopper.guest) {
      const message = `"${offer.title}" has a limit for each shopper, so it needs an account. Sign up to save it.`;
      throw new Refusal("ACCOUNT_REQUIRED", message, "offerId");
    }
    if (campaign && (await isAtLimit(tx, campaign, shopper.id, now))) {
      throw new Refusal("SHOPPER_LIMIT_REACHED", `You have had "${offer.title}" as often as it allows.`, "offerId");
    }
    const allowances = allowancesOf(offer, campaign, await storeById(tx, offer.storeId), now);
    if (!(await reserve(tx, offer, allowances, Number(offer.maxMinor)))) {
      throw new Refusal("BUDGET_EXHAUSTED", `Sorry, "${offer.title}" has run out.`, "offerId");
    }
    await keepVisiting(tx, { id: offer.visitId, shopperId: shopper.id }, now, settings);
    return markAccepted(tx, offer, now);
  });
}

/** Gives its code to an offer whose value has been reserved. */
export async function markAccepted(tx: Transaction, offer: Offer, now: Date): Promise<Offer> {
  return advance(
    tx,
    await markViewed(tx, offer, now),
    { state: "ACCEPTED", at: now, storeId: offer.storeId },
    { code: randomCode(CODE_LENGTH) },
  );
}

export async function campaignOf(tx: Transaction, { campaignId: id }: Offer): Promise<Campaign | null> {
  return id ? withRule(await tx.campaign.findUniqueOrThrow({ where: { id } })) : null;
}

/** The counters that an offer was accepted on, with the limits that they have now. */
export async function allowancesAsAccepted(tx: Transaction, offer: Offer): Promise<Allowance[]> {
  const { at } = await tx.offerStep.findUniqueOrThrow({
    where: { offerId_state: { offerId: offer.id, state: "ACCEPTED" } },
  });
  return allowancesOf(offer, await campaignOf(tx, offer), await storeById(tx, offer.storeId), at);
}

async function markViewed(tx: Transaction, offer: Offer, now: Date): Promise<Offer> {
  return stateAt(offer, now) === "ISSUED"
    ? advance(tx, offer, { state: "VIEWED", at: now, storeId: offer.storeId })
    : offer;
}

async function lockOwnOffer(
  tx: Transaction,
  shopper: Caller,
  id: string,
  now: Date,
): Promise<{ offer: Offer; visiting: boolean }> {
  const own = await tx.offer.findFirst({ where: { id, shopperId: shopper.id, delivered: true } });
  const visit = await lockVisit(tx, found(own, "offer", "offerId").visitId);
  const [offer] = await tx.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE id = ${id} FOR NO KEY UPDATE`;
  return { offer: found(offer, "offer", "offerId"), visiting: visit !== undefined && isOpen(visit, now) };
}
