import type { Offer, Visit } from "../../../generated/prisma/store/client.ts";
import type { Limits } from "../../../platform/access/limits.ts";
import type { OfferTerms } from "../../../platform/campaigns/terms.ts";
import { after, HOUR } from "../../../platform/runtime/clock.ts";
import type { Transaction } from "../runtime.ts";
import { appendOffer } from "./channel.ts";

export interface NewOffer {
  id?: string;
  terms: OfferTerms;
  intentId?: string;
  gtin?: string;
  categories?: string[];
  issuerId: string;
  campaignId?: string;
  publisherId?: string;
  limits?: Limits[];
  hops?: string[];
  accounts?: string[];
  maxMinor?: bigint | null;
  /** False keeps it from the shopper. */
  delivered: boolean;
}

/** Makes an offer in a visit that the transaction has locked, and sends it to the phone if it is to be delivered. */
export async function issueOffer(
  tx: Transaction,
  visit: Visit,
  { terms, limits = [], ...origin }: NewOffer,
  now: Date,
): Promise<Offer> {
  const { id: visitId, shopperId, storeId } = visit;
  const { title, reason, benefit, validForHours } = terms;
  const expiresAt = after(now, validForHours * HOUR);
  const offer = await tx.offer.create({
    data: { ...origin, title, reason, benefit, limits, visitId, shopperId, storeId, expiresAt, state: "ISSUED" },
  });
  await tx.offerStep.create({ data: { offerId: offer.id, state: "ISSUED", at: now, storeId } });
  if (offer.delivered) await appendOffer(tx, offer, now);
  return offer;
}
