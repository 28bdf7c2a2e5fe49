import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Campaign, Offer, StoredSubscription } from "../../../generated/prisma/store/client.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import { statementFor } from "../checkout/ledger/statement.ts";
import { placeTerms } from "../checkout/memberships/placement.ts";
import type { Context } from "../context.ts";
import { partnerFunnel } from "../insight/statistics/funnel.ts";
import { offerOutcomes, offerTotals } from "../insight/statistics/outcomes.ts";
import { reachableBy } from "../promotions/partner-limits/reach.ts";
import { type IntentEvent, intentsFor } from "../shopping/intents/channel.ts";
import { intentBehind } from "../shopping/intents/pseudonyms.ts";

const ofOwner = ({ ownerId, holdersAbove }: Campaign | StoredSubscription): Placement => ({
  holders: [...holdersAbove, ownerId],
});

export const placements: Placements<Context, Placement> = {
  ids: {
    campaignId: {
      what: "campaign",
      place: async (id, { load }) => load.campaigns.load(id).then((row) => row && ofOwner(row)),
    },
    subscriptionId: {
      what: "subscription of yours",
      place: (id, { runtime }) =>
        runtime.db.storedSubscription.findUnique({ where: { id } }).then((row) => row && ofOwner(row)),
    },
    deliveryId: {
      what: "delivery of yours",
      async place(id, { runtime }) {
        const row = await runtime.db.storedSubscription.findFirst({
          where: { webhook: { deliveries: { some: { id } } } },
        });
        return row && ofOwner(row);
      },
    },
    termsId: {
      what: "agreement or benefit",
      async place(id, context) {
        const row = await context.runtime.db.membershipTerms.findUnique({ where: { id } });
        return row && placeTerms(row, context);
      },
    },
  },
  types: {
    Campaign: ofOwner,
    StoredSubscription: ofOwner,
    MemberBenefit: placeTerms,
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
    "Query.notifications": intentsFor,
    "Query.myProducts": reachableBy,
    "Query.statement": statementFor,
    "Query.funnel": partnerFunnel,
    "Query.scannedNotBought": partnerFunnel,
    "Query.offerOutcomes": offerOutcomes,
    "Query.offerTotals": offerTotals,
  },
};
