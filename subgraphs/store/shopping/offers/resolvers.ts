import { capOf, describeBenefit } from "../../../../domain/campaigns/terms.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { MAX_PAGE_SIZE } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { redeliver } from "../../../../platform/events/channel.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadCategory, loadProductOf } from "../../catalogue/products/loaders.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { limitsOf, termsOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { OfferEventModel } from "../models.ts";
import { followVisit } from "../visits/channels.ts";
import { offerFeed } from "./channel.ts";
import { coverageOf } from "./coverage.ts";
import { setFiltered } from "./filter.ts";
import { findOffer, listRecalledOffers, listSavedOffers } from "./find.ts";
import { loadOffer, loadOfferSteps, loadOffersOfVisit } from "./loaders.ts";
import { campaignsForIntent, publishFromCampaign, publishOffer } from "./publish.ts";
import { acceptOffer, viewOffer } from "./respond.ts";
import { codeShownTo, stateShownTo, stepsShownTo } from "./visibility.ts";
import { wordsShownTo } from "./words.ts";

export const offerResolvers: Resolvers = {
  Query: {
    intentCampaigns: (_, { pseudonym }, { runtime, caller }) => campaignsForIntent(runtime, caller, pseudonym),
    offer: (_, { id }, { runtime, caller }) => findOffer(runtime, caller, id),
    savedOffers: (_, args, { runtime, caller }) => listSavedOffers(runtime, caller, args),
    recalledOffers: (_, args, { runtime, caller }) => listRecalledOffers(runtime, caller, args),
    offerEvent: (_, { visitId, cursor }, { runtime, caller }) =>
      redeliver(runtime.events, offerFeed({ id: visitId, shopperId: caller.id }), cursor),
  },
  Mutation: {
    offerFilterSet: (_, { shopperId, filtered }, { runtime }) =>
      setFiltered(runtime, shopperId, filtered).then(() => true),
    offerPublish: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ offer: await publishOffer(runtime, caller, input) })),
    campaignOfferPublish: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ offer: await publishFromCampaign(runtime, caller, input) })),
    offerView: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ offer: await viewOffer(runtime, caller, input.offerId) })),
    offerAccept: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ offer: await acceptOffer(runtime, caller, input.offerId) })),
  },
  Subscription: {
    offers: {
      subscribe: (_, args, { runtime, caller }) => followVisit(runtime, caller, args, offerFeed),
      resolve: (event: OfferEventModel) => event,
    },
  },
  Visit: {
    offers: async ({ id }, _, { runtime }) => (await loadOffersOfVisit(runtime, id)).slice(0, MAX_PAGE_SIZE),
  },
  OfferEvent: {
    offer: ({ id }, _, { runtime }) => required(loadOffer(runtime, id ?? "")),
  },
  Offer: {
    title: (offer, _, { runtime, caller }) => wordsShownTo(runtime, offer, caller).title,
    reason: (offer, _, { runtime, caller }) => wordsShownTo(runtime, offer, caller).reason,
    state: (offer, _, { runtime, caller }) => stateShownTo(offer, caller, runtime.clock()),
    issuer: ({ issuerId }) => ({ id: issuerId }),
    product: ({ gtin, storeId }, _, { runtime }) => (gtin ? loadProductOf(runtime, { gtin, storeId }) : null),
    // An old campaign may name a category that is not in the catalogue.
    categories: (offer, _, { runtime }) =>
      (termsOf(offer).covers?.target.categories ?? []).map(
        async (handle) => (await loadCategory(runtime, handle)) ?? { handle, name: handle },
      ),
    benefit: (offer) => describeBenefit(termsOf(offer)),
    coverage: (offer, _, { runtime }) => coverageOf(termsOf(offer), offer, runtime),
    maxValue: (offer) => ({ minor: Number(offer.maxMinor), currency: termsOf(offer).currency }),
    cap(offer) {
      const terms = termsOf(offer);
      const minor = capOf(terms, limitsOf(offer));
      return minor === undefined ? null : { minor, currency: terms.currency };
    },
    maxQuantity: (offer) => termsOf(offer).maxQuantity,
    code: (offer, _, { caller }) => codeShownTo(offer, caller),
    history: async (offer, _, { runtime, caller }) =>
      stepsShownTo(offer, caller, await loadOfferSteps(runtime, offer.id)),
  },
  OfferStep: {
    store: (step, _, { runtime }) => loadStoreOf(runtime, step),
  },
};
