import type { PolicyMatch, Resolvers } from "../../../../generated/schema/privacy.ts";
import { CHAIN, partnerItself } from "../../../../platform/access/caller.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { ownOrAll } from "../../profile/partners.ts";
import { isOver, isSuspended, withTerms } from "../../profile/standing/agreement-terms.ts";
import { stateDocument } from "../../profile/standing/review.ts";
import { conflictsWith, setStanding, standingOf } from "../../profile/standing/standing.ts";
import { endAgreement, proposeAgreement, signAgreement } from "./agreements.ts";

const asMatch = (conflicts: string[]): PolicyMatch => ({ conflicts, matches: conflicts.length === 0 });

export const agreementResolvers: Resolvers = {
  Query: {
    privacyPreferences: async (_, __, { runtime }) => (await standingOf(runtime.db, CHAIN)).document,
    partnerStanding(_, args, { runtime, caller }) {
      const id = ownOrAll(caller).organizationId ?? args.organizationId;
      return id && id !== CHAIN ? standingOf(runtime.db, id) : null;
    },
    policyMatch: async (_, { policy, preferences }, { runtime, caller }) =>
      asMatch(
        await conflictsWith(
          runtime.db,
          { organizationId: caller.organizationId ?? CHAIN, document: policy },
          preferences,
        ),
      ),
    serviceAgreements: (_, args, { runtime, caller }) =>
      paginate(args, "id", async (page) =>
        (await runtime.db.agreement.findMany({ ...page, where: ownOrAll(caller), orderBy: { id: "desc" } })).map(
          withTerms,
        ),
      ),
  },
  Mutation: {
    privacyPreferencesSet: (_, { input }, { runtime }) =>
      done(async () => void (await stateDocument(runtime, CHAIN, input.document))),
    privacyPolicySet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ standing: await stateDocument(runtime, partnerItself(caller), input.document) })),
    partnerStandingSet: (_, { input }, { runtime }) =>
      payload(async () => ({ standing: await setStanding(runtime, input) })),
    serviceAgreementPropose: (_, { input }, { runtime }) =>
      payload(async () => ({ agreement: await proposeAgreement(runtime, input) })),
    serviceAgreementSign: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agreement: await signAgreement(runtime, caller, input) })),
    serviceAgreementEnd: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agreement: await endAgreement(runtime, caller, input.agreementId) })),
  },
  PartnerStanding: {
    policy: ({ document }) => document,
    match: async (standing, _, { runtime }) => asMatch(await conflictsWith(runtime.db, standing)),
  },
  ServiceAgreement: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    state: (agreement, _, { runtime }) =>
      isOver(agreement, runtime.clock()) ? "ENDED" : agreement.signedAt ? "SIGNED" : "PROPOSED",
    suspended: (agreement, _, { runtime }) => isSuspended(agreement, runtime.clock()),
    conflicts: (agreement, _, { runtime }) => (isSuspended(agreement, runtime.clock()) ? agreement.conflicts : []),
    encryptionKey: ({ accepted }) => accepted && JSON.stringify(accepted.encryptionKey),
    diallerUrl: ({ accepted }) => accepted?.diallerUrl ?? null,
  },
};
