import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { dataOf, stagesOf } from "../../vocabulary/stages.ts";
import { announceProfileChange } from "../changes.ts";
import { consentsOf, listChoices, setConsent } from "./consent.ts";
import { privacyNotice } from "./notice.ts";
import { segmentSharers } from "./segment-sharers.ts";

export const consentResolvers: Resolvers = {
  Query: {
    segmentSharers: (_, { organizationId, shopperIds }, { runtime }) =>
      segmentSharers(runtime, organizationId, shopperIds),
    myConsents: (_, { audience }, { runtime, caller }) => consentsOf(runtime, caller.id, audience),
    myChoices: (_, __, { runtime, caller }) => listChoices(runtime, caller.id),
    privacyNotice: (_, __, { runtime }) => privacyNotice(runtime),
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
