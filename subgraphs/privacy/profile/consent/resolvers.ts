import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { dataOf, stagesOf } from "../../vocabulary/stages.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { announceProfileChange } from "../changes.ts";
import { consentsOf, setConsent } from "./consent.ts";
import { noticedPartners, usesOf } from "./notice.ts";
import { segmentSharers } from "./sharers.ts";

export const consentResolvers: Resolvers = {
  Query: {
    segmentSharers: (_, { organizationId, shopperIds }, { runtime }) =>
      segmentSharers(runtime, organizationId, shopperIds),
    myConsents: (_, { audience }, { runtime, caller }) => consentsOf(runtime, caller.id, audience),
    myChoices: (_, __, { runtime, caller }) =>
      runtime.db.choice.findMany({ where: { shopperId: caller.id }, orderBy: { id: "desc" } }),
    privacyNotice: async (_, __, { runtime }) => ({
      uses: await usesOf(runtime, await vocabularyOf(runtime.db)),
      partners: await noticedPartners(runtime),
      campaigns: await runtime.db.workCampaign.findMany({
        where: { endsAt: { gt: runtime.clock() } },
        orderBy: { id: "asc" },
      }),
    }),
  },
  Mutation: {
    consentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => {
        await setConsent(runtime, caller.id, input);
        await announceProfileChange(runtime, caller.id);
        return { consents: await consentsOf(runtime, caller.id, input.audience) };
      }),
  },
  NoticedPartner: {
    organization: ({ organizationId }) => ({ id: organizationId }),
  },
  NoticedCampaign: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    data: (campaign) => dataOf(stagesOf(campaign)),
  },
};
