import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { RETAILER, requireContractHolder } from "../../../../platform/access/caller.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { savePolicyDocument } from "./review.ts";
import { matchPolicy, partnerStanding, retailerPreferences, setStanding } from "./standing.ts";

export const standingResolvers: Resolvers = {
  Query: {
    privacyPreferences: (_, __, { runtime }) => retailerPreferences(runtime),
    partnerStanding: (_, { organizationId }, { runtime, caller }) => partnerStanding(runtime, caller, organizationId),
    policyMatch: (_, { policy, preferences }, { runtime, caller }) =>
      matchPolicy(runtime, { organizationId: caller.organizationId ?? RETAILER, document: policy }, preferences),
  },
  Mutation: {
    privacyPreferencesSet: (_, { input }, { runtime }) =>
      emptyPayload(async () => void (await savePolicyDocument(runtime, RETAILER, input.document))),
    privacyPolicySet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({
        standing: await savePolicyDocument(runtime, requireContractHolder(caller), input.document),
      })),
    partnerStandingSet: (_, { input }, { runtime }) =>
      payload(async () => ({ standing: await setStanding(runtime, input) })),
  },
  PartnerStanding: {
    policy: ({ document }) => document,
    match: (standing, _, { runtime }) => matchPolicy(runtime, standing),
  },
};
