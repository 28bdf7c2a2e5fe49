import type { PolicyMatch, Resolvers } from "../../../../generated/schema/privacy.ts";
import { partnerItself, RETAILER } from "../../../../platform/access/caller.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { ownOrAll } from "../partners.ts";
import { stateDocument } from "./review.ts";
import { conflictsWith, setStanding, standingOf } from "./standing.ts";

const asMatch = (conflicts: string[]): PolicyMatch => ({ conflicts, matches: conflicts.length === 0 });

export const standingResolvers: Resolvers = {
  Query: {
    privacyPreferences: async (_, __, { runtime }) => (await standingOf(runtime.db, RETAILER)).document,
    partnerStanding(_, args, { runtime, caller }) {
      const id = ownOrAll(caller).organizationId ?? args.organizationId;
      return id && id !== RETAILER ? standingOf(runtime.db, id) : null;
    },
    policyMatch: async (_, { policy, preferences }, { runtime, caller }) =>
      asMatch(
        await conflictsWith(
          runtime.db,
          { organizationId: caller.organizationId ?? RETAILER, document: policy },
          preferences,
        ),
      ),
  },
  Mutation: {
    privacyPreferencesSet: (_, { input }, { runtime }) =>
      done(async () => void (await stateDocument(runtime, RETAILER, input.document))),
    privacyPolicySet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ standing: await stateDocument(runtime, partnerItself(caller), input.document) })),
    partnerStandingSet: (_, { input }, { runtime }) =>
      payload(async () => ({ standing: await setStanding(runtime, input) })),
  },
  PartnerStanding: {
    policy: ({ document }) => document,
    match: async (standing, _, { runtime }) => asMatch(await conflictsWith(runtime.db, standing)),
  },
};
