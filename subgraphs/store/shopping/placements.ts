import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Offer } from "../../../generated/prisma/store/client.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import type { IntentEvent } from "./intents/channel.ts";
import { intentsFor } from "./intents/channel.ts";
import { intentBehind } from "./intents/pseudonyms.ts";

export const placements: Placements<Context, Placement> = {
  types: {
    Offer: ({ publisherId }: Offer) => ({ holders: [publisherId ?? ""] }),
    IntentEvent: ({ product, store }: IntentEvent) => ({ products: [product], stores: [store] }),
  },
  narrowedBy: {
    // A pseudonym opens in one place only, which checks its product and store in the same read.
    "Query.profile": intentBehind,
    "Query.intentCampaigns": intentBehind,
    "Mutation.offerPublish": intentBehind,
    "Mutation.campaignOfferPublish": intentBehind,
    "Subscription.intents": intentsFor,
    "Query.intentCursor": intentsFor,
  },
};
