import { NOTHING } from "../../../../domain/campaigns/selection.ts";
import { describeBenefit } from "../../../../domain/campaigns/terms.ts";
import type { MembershipTerms, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { follow, redeliver } from "../../../../platform/events/channel.ts";
import type { Runtime } from "../../runtime.ts";
import { coverageOf } from "../../shopping/offers/coverage.ts";
import { ownOpenVisit } from "../../shopping/visits/open-visit.ts";
import type { MemberBenefitEventModel } from "../models.ts";
import { summaryOf } from "../till/summary.ts";
import { challengeFor } from "./challenge.ts";
import { loadOffersOfProof, loadProofsOfVisit } from "./loaders.ts";
import { acceptTerms, endTerms, partyOf, partyTo } from "./negotiate.ts";
import { basketOptions } from "./options.ts";
import { presentMembership, withdrawProof } from "./present.ts";
import { proposeAgreement, proposeBenefit } from "./proposals.ts";
import { AGREEMENT, AGREEMENTS_IN_FORCE, asAgreement, asBenefit, BENEFIT_NEWS, whereCurrent } from "./terms.ts";

function newestFirst<Node extends MembershipTerms>(
  { db }: Runtime,
  args: PageArguments,
  where: Prisma.MembershipTermsWhereInput,
  as: (row: MembershipTerms) => Node,
): Promise<Connection<Node>> {
  return paginate(args, "id", async (page) =>
    (await db.membershipTerms.findMany({ ...page, where, orderBy: { id: "desc" } })).map(as),
  );
}

const ofTerms = {
  organization: ({ organizationId }: { organizationId: string }) => ({ id: organizationId }),
  negotiation: (terms: MembershipTerms) => terms,
};

export const membershipResolvers: Resolvers = {
  Query: {
    membershipIssuers: (_, args, { runtime }) => newestFirst(runtime, args, AGREEMENTS_IN_FORCE, asAgreement),
    membershipAgreements: (_, args, { runtime, caller }) =>
      newestFirst(runtime, args, { subject: AGREEMENT, ...partyTo(caller) }, asAgreement),
    memberBenefits: async (_, args, { runtime }) =>
      newestFirst(runtime, args, await whereCurrent(runtime.db, runtime.clock()), asBenefit),
    memberBenefitVersions: (_, args, { runtime, caller }) =>
      newestFirst(runtime, args, { subject: { not: AGREEMENT }, ...partyTo(caller) }, asBenefit),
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
      done(() => acceptTerms(runtime, caller, input.termsId)),
    membershipTermsEnd: (_, { input }, { runtime, caller }) => done(() => endTerms(runtime, caller, input.termsId)),
    membershipChallenge: (_, { input }, { runtime, caller }) =>
      payload(async () =>
        challengeFor(runtime, (await ownOpenVisit(runtime.db, caller, input.visitId, runtime.clock())).id),
      ),
    membershipPresent: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ membership: await presentMembership(runtime, caller, input) })),
    membershipProofWithdraw: (_, { input }, { runtime, caller }) =>
      done(() => withdrawProof(runtime, partyOf(caller), input.proofId)),
    hostedProofWithdraw: (_, { organizationId, proofId }, { runtime }) =>
      withdrawProof(runtime, organizationId, proofId).then(() => true),
  },
  Subscription: {
    memberBenefitNews: {
      subscribe: (_, { after }, { runtime }) => follow(runtime.events, BENEFIT_NEWS, after),
      resolve: (event: MemberBenefitEventModel) => event,
    },
  },
  MemberBenefitEvent: {
    benefit: async ({ id }, _, { runtime }) =>
      asBenefit(await runtime.db.membershipTerms.findUniqueOrThrow({ where: { id } })),
  },
  MembershipAgreement: { ...ofTerms, publicKey: ({ publicKey }) => JSON.stringify(publicKey) },
  MemberBenefit: {
    ...ofTerms,
    benefitId: ({ subject }) => subject,
    funder: ({ funderId }) => ({ id: funderId ?? RETAILER }),
    title: ({ rule }) => rule.terms.title,
    reason: ({ rule }) => rule.terms.reason,
    currency: ({ rule }) => rule.terms.currency,
    benefit: ({ rule }) => describeBenefit(rule.terms),
    coverage: ({ rule, funderId }, _, { runtime }) =>
      coverageOf(rule.terms, { gtin: null, issuerId: funderId ?? RETAILER }, runtime),
    maxValue: ({
      rule: {
        terms: { maxValue, currency },
      },
    }) => (maxValue === null ? null : { minor: maxValue, currency }),
    maxQuantity: ({ rule }) => rule.terms.maxQuantity,
    priority: ({ rule }) => rule.terms.priority,
    exclusiveGroup: ({ rule }) => rule.terms.exclusiveGroup,
    target: ({ rule }) => rule.terms.covers?.target ?? NOTHING,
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
    organization: ofTerms.organization,
    offers: ({ id }, _, { runtime }) => loadOffersOfProof(runtime, id),
  },
  Visit: {
    async membership({ id }, _, { runtime }) {
      const [last] = await loadProofsOfVisit(runtime, id);
      if (!last || last.expiresAt <= runtime.clock()) return null;
      return (await loadOffersOfProof(runtime, last.id)).some(({ state }) => state === "REDEEMED") ? null : last;
    },
  },
};
