import { type OfferTerms, storedTerms } from "../../../../domain/campaigns/terms.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import { type Limits, limitsSchema } from "../../../../platform/access/limits.ts";

const termsWithoutText = storedTerms.omit({ title: true, reason: true });

/**
 * Reads an offer's own copy of its terms. The title and the reason have their own columns, because erasing a shopper
 * may have to clear them.
 */
export function termsOf({ terms, title, reason }: Pick<Offer, "title" | "reason"> & { terms: unknown }): OfferTerms {
  return { ...termsWithoutText.parse(terms), title, reason };
}

const storedLimits = limitsSchema.array();

/** The limits of the publisher's grants, as they were when the offer was made. */
export const limitsOf = ({ limits }: { limits: unknown }): Limits[] => storedLimits.parse(limits);

/** Replaces a title and a reason that could identify an erased shopper. */
export const ANONYMISED_WORDS = { title: "An offer", reason: null };

/**
 * The text that a till prints: the campaign's receipt text, or else the title. The receipt text is not shown once an
 * erasure has replaced the title.
 */
export function receiptTextOf(offer: Pick<Offer, "title" | "reason" | "terms">): string {
  return (offer.title !== ANONYMISED_WORDS.title && termsOf(offer).receiptText) || offer.title;
}
