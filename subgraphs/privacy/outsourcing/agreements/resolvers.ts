import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { ownOrAll } from "../../profile/partners.ts";
import { isOver, isSuspended, withTerms } from "../../profile/standing/agreement-terms.ts";
import { endAgreement, proposeAgreement, signAgreement } from "./agreements.ts";

export const agreementResolvers: Resolvers = {
  Query: {
    serviceAgreements: (_, args, { runtime, caller }) =>
      paginate(args, "id", async (page) =>
        (await runtime.db.agreement.findMany({ ...page, where: ownOrAll(caller), orderBy: { id: "desc" } })).map(
          withTerms,
        ),
      ),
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
    state: (agreement, _, { runtime }) =>
      isOver(agreement, runtime.clock()) ? "ENDED" : agreement.signedAt ? "SIGNED" : "PROPOSED",
    suspended: (agreement, _, { runtime }) => isSuspended(agreement, runtime.clock()),
    conflicts: (agreement, _, { runtime }) => (isSuspended(agreement, runtime.clock()) ? agreement.conflicts : []),
    encryptionKey: ({ accepted }) => accepted && JSON.stringify(accepted.encryptionKey),
    diallerUrl: ({ accepted }) => accepted?.diallerUrl ?? null,
  },
};
