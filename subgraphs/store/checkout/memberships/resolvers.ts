import { EMPTY_SELECTION } from "../../../../domain/campaigns/selection.ts";
import { describeBenefit } from "../../../../domain/campaigns/terms.ts";
import type { MembershipTerms } from "../../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { redeliver, subscribeToFeed } from "../../../../platform/events/channel.ts";
import { coverageOf } from "../../shopping/offers/coverage.ts";
import { summaryOf } from "../till/summary.ts";
import { challengeFor } from "./challenge.ts";
import {
  benefitVersionById,
  listAgreementsInForce,
  listAgreementVersions,
  listBenefitVersions,
  listCurrentBenefits,
} from "./lists.ts";
import { loadOffersOfProof } from "./loaders.ts";
import { acceptTerms, endTerms, partyOf } from "./negotiate.ts";
import { basketOptions } from "./options.ts";
import { currentMembershipOf, presentMembership, withdrawProof } from "./present.ts";
import { proposeAgreement, proposeBenefit } from "./proposals.ts";
import { BENEFIT_NEWS, type BenefitEvent } from "./terms.ts";

const termsFields = {
  organization: ({ organizationId }: { organizationId: string }) => ({ id: organizationId }),
  negotiation: (terms: MembershipTerms) => terms,
};

export const membershipResolvers: Resolvers = {
  Query: {
    membershipIssuers: (_, args, { runtime }) => listAgreementsInForce(runtime, args),
    membershipAgreements: (_, args, { runtime, caller }) => listAgreementVersions(runtime, caller, args),
    memberBenefits: (_, args, { runtime }) => listCurrentBenefits(runtime, args),
    memberBenefitVersions: (_, args, { runtime, caller }) => listBenefitVersions(runtime, caller, args),
    memberBenefitEvent: (_, { cursor }, { runtime }) => redeliver(runtime.events, BENEFIT_NEWS, cursor),
    async basketOptions(_, { input }, { runtime, caller }) {
      const { quote, options } = await basketOptions(runtime, caller, input);
      return { quote: summaryOf(quote), options };
    },
  },
  Mutation: {
    membershipAgreementPropose: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agreement: await proposeAgreement(runtime, caller, input) })),
    memberBenefitPropose: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ benefit: await proposeBenefit(runtime, caller, input) })),
    membershipTermsAccept: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => acceptTerms(runtime, caller, input.termsId)),
    membershipTermsEnd: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => endTerms(runtime, caller, input.termsId)),
    membershipChallenge: (_, { input }, { runtime, caller }) =>
      payload(() => challengeFor(runtime, caller, input.visitId)),
    membershipPresent: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ membership: await presentMembership(runtime, caller, input) })),
    membershipProofWithdraw: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => withdrawProof(runtime, partyOf(caller), input.proofId)),
    hostedProofWithdraw: (_, { organizationId, proofId }, { runtime }) =>
      withdrawProof(runtime, organizationId, proofId).then(() => true),
  },
  Subscription: {
    memberBenefitNews: {
      subscribe: (_, { after }, { runtime }) => subscribeToFeed(runtime.events, BENEFIT_NEWS, after),
      resolve: (event: BenefitEvent) => event,
    },
  },
  MemberBenefitEvent: {
    benefit: ({ id }, _, { runtime }) => benefitVersionById(runtime, id),
  },
  MembershipAgreement: { ...termsFields, publicKey: ({ publicKey }) => JSON.stringify(publicKey) },
  MemberBenefit: {
    ...termsFields,
    benefitId: ({ subject }) => subject,
    funder: ({ funderId }) => ({ id: funderId ?? RETAILER }),
    title: ({ rule }) => rule.terms.title,
    reason: ({ rule }) => rule.terms.reason,
    currency: ({ rule }) => rule.terms.currency,
    benefit: ({ rule }) => describeBenefit(rule.terms),
    coverage: ({ rule, funderId }, _, { runtime }) =>
      coverageOf(rule.terms, { gtin: null, issuerId: funderId ?? RETAILER }, runtime),
    maxValue: ({ rule: { terms } }) =>
      terms.maxValue === null ? null : { minor: terms.maxValue, currency: terms.currency },
    maxQuantity: ({ rule }) => rule.terms.maxQuantity,
    priority: ({ rule }) => rule.terms.priority,
    exclusiveGroup: ({ rule }) => rule.terms.exclusiveGroup,
    target: ({ rule }) => rule.terms.covers?.target ?? EMPTY_SELECTION,
    exclude: ({ rule }) => rule.conditions.exclude,
    stores: ({ rule }) => rule.conditions.stores,
    regions: ({ rule }) => rule.conditions.regions,
    budgets: ({ rule }) => rule.budgets,
  },
  Negotiation: {
    proposedBy: ({ proposedBy }) => ({ id: proposedBy }),
    awaiting: ({ awaiting, state }) => (state === "PROPOSED" ? awaiting.map((id) => ({ id })) : []),
  },
  Membership: {
    organization: termsFields.organization,
    offers: ({ id }, _, { runtime }) => loadOffersOfProof(runtime, id),
  },
  Visit: {
    membership: ({ id }, _, { runtime }) => currentMembershipOf(runtime, id),
  },
};
