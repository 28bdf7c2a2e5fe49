import { type OfferTerms, storedTerms } from "../../../../domain/campaigns/terms.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import { type Limits, limitsSchema } from "../../../../platform/access/limits.ts";

const wordless = storedTerms.omit({ title: true, reason: true });

/** An offer's own copy of its terms. Its words have columns of their own, which an erasure may have to clear. */
export function termsOf({ terms, title, reason }: Pick<Offer, "title" | "reason"> & { terms: unknown }): OfferTerms {
  return { ...wordless.parse(terms), title, reason };
}

const storedLimits = limitsSchema.array();

/** Those of its publisher's grants, as they were when it was made. */
export const limitsOf = ({ limits }: { limits: unknown }): Limits[] => storedLimits.parse(limits);

/** In place of words that may tell who an erased shopper was. */
export const WORDLESS = { title: "An offer", reason: null };

/** What a till prints. Like the title, a campaign's own text is not shown once an erasure has cleared the offer's words. */
export function receiptTextOf(offer: Pick<Offer, "title" | "reason" | "terms">): string {
  return (offer.title !== WORDLESS.title && termsOf(offer).receiptText) || offer.title;
}
