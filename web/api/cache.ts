import type { Reference } from "@apollo/client";
import { InMemoryCache } from "@apollo/client";
import type { AdviceState, OfferState } from "../../generated/operations/web.ts";

/** An offer that has left both of these states never returns to them. */
const UNSAVED_OFFER_STATES: OfferState[] = ["ISSUED", "VIEWED"];

/** These states of a request for help are final. */
const CLOSED_ADVICE_STATES: AdviceState[] = ["COMPLETED", "CANCELLED", "UNSERVED"];

export function newCache(): InMemoryCache {
  return new InMemoryCache({
    typePolicies: {
      // A product's price depends on the store that the query is about, so products are not normalised.
      Product: { keyFields: false, merge: true },
      Shopper: { keyFields: false },
      // A data category and a purpose may share an id.
      Term: { keyFields: ["kind", "id"] },
      // A response that was read before an offer was saved may arrive afterwards. It must not undo the save.
      Offer: {
        fields: {
          state: {
            merge: (cached: OfferState | undefined, incoming: OfferState) =>
              cached && UNSAVED_OFFER_STATES.includes(incoming) && !UNSAVED_OFFER_STATES.includes(cached)
                ? cached
                : incoming,
          },
          code: { merge: (cached: string | null = null, incoming: string | null) => incoming ?? cached },
        },
      },
      AdviceRequest: {
        fields: {
          state: {
            merge: (cached: AdviceState | undefined, incoming: AdviceState) =>
              cached && CLOSED_ADVICE_STATES.includes(cached) ? cached : incoming,
          },
          rating: { merge: (cached: number | null = null, incoming: number | null) => incoming ?? cached },
        },
      },
      Visit: {
        fields: {
          // An offer may arrive by query, by subscription or by both, in any order. This removes duplicates.
          offers: {
            merge: (cached: Reference[] = [], incoming: Reference[]) => [
              ...new Map([...cached, ...incoming].map((offer) => [offer.__ref, offer])).values(),
            ],
          },
        },
      },
    },
  });
}
