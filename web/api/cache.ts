import type { Reference } from "@apollo/client";
import { InMemoryCache } from "@apollo/client";
import type { AdviceState, OfferState } from "../../generated/operations/web.ts";

/** No offer returns to these states. */
const UNSAVED: OfferState[] = ["ISSUED", "VIEWED"];

/** No request for help leaves these states. */
const CLOSED: AdviceState[] = ["COMPLETED", "CANCELLED", "UNSERVED"];

export function newCache(): InMemoryCache {
  return new InMemoryCache({
    typePolicies: {
      // A product's price depends on where it was reached from, so products are not shared between places.
      Product: { keyFields: false, merge: true },
      Shopper: { keyFields: false },
      // A data category and a purpose may share an id.
      Term: { keyFields: ["kind", "id"] },
      // An answer that was read before an offer was saved may arrive after that. It must not undo the saving.
      Offer: {
        fields: {
          state: {
            merge: (known: OfferState | undefined, incoming: OfferState) =>
              known && UNSAVED.includes(incoming) && !UNSAVED.includes(known) ? known : incoming,
          },
          code: { merge: (known: string | null = null, incoming: string | null) => incoming ?? known },
        },
      },
      AdviceRequest: {
        fields: {
          state: {
            merge: (known: AdviceState | undefined, incoming: AdviceState) =>
              known && CLOSED.includes(known) ? known : incoming,
          },
          rating: { merge: (known: number | null = null, incoming: number | null) => incoming ?? known },
        },
      },
      Visit: {
        fields: {
          // An offer may come by query, by subscription or by both, in any order. It is kept once.
          offers: {
            merge: (known: Reference[] = [], incoming: Reference[]) => [
              ...new Map([...known, ...incoming].map((offer) => [offer.__ref, offer])).values(),
            ],
          },
        },
      },
    },
  });
}
