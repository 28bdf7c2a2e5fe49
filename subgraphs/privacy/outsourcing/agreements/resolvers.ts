import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { isSuspended } from "../../profile/standing/agreement-terms.ts";
import { agreementState, endAgreement, listAgreements, proposeAgreement, signAgreement } from "./agreements.ts";

export const agreementResolvers: Resolvers = {
  Query: {
    serviceAgreements: (_, args, { runtime, caller }) => listAgreements(runtime, caller, args),
  },
  Mutation: {
    serviceAgreementPropose: (_, { input }, { runtime }) =>
      payload(async () => ({ agreement: await proposeAgreement(runtime, input) })),
    serviceAgreementSign: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agreement: await signAgreement(runtime, caller, input) })),
    serviceAgreementEnd: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agreement: await endAgreement(runtime, caller, input.agreementId) })),
  },
  ServiceAgreement: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    state: (agreement, _, { runtime }) => agreementState(agreement, runtime.clock()),
    suspended: (agreement, _, { runtime }) => isSuspended(agreement, runtime.clock()),
    conflicts: (agreement, _, { runtime }) => (isSuspended(agreement, runtime.clock()) ? agreement.conflicts : []),
    encryptionKey: ({ accepted }) => accepted && JSON.stringify(accepted.encryptionKey),
    diallerUrl: ({ accepted }) => accepted?.diallerUrl ?? null,
  },
};
