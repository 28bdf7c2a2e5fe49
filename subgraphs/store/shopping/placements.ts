import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Offer } from "../../../generated/prisma/store/client.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import type { IntentEvent } from "./intents/channel.ts";
import { intentFeed } from "./intents/channel.ts";
import { resolvePseudonym } from "./intents/pseudonyms.ts";

/** Tells the access check which grant holders, products and stores an offer or an intent belongs to. */
export const placements: Placements<Context, Placement> = {
  types: {
    Offer: ({ publisherId }: Offer) => ({ holders: [publisherId ?? ""] }),
    IntentEvent: ({ product, store }: IntentEvent) => ({ products: [product], stores: [store] }),
  },
  narrowedBy: {
    // These fields check the scope themselves. Only `resolvePseudonym` can open a pseudonym, and it checks the product
    // and the store as it reads the intent.
    "Query.profile": resolvePseudonym,
    "Query.intentCampaigns": resolvePseudonym,
    "Mutation.offerPublish": resolvePseudonym,
    "Mutation.campaignOfferPublish": resolvePseudonym,
    "Subscription.intents": intentFeed,
    "Query.intentCursor": intentFeed,
  },
};
