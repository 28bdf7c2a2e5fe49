import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { loadOrganization } from "../../organizations/loaders.ts";
import { invitePartner, listPartners } from "./directory.ts";

export const directoryResolvers: Resolvers = {
  Query: {
    organization: (_, { id }, { runtime }) => loadOrganization(runtime, id),
    partners: (_, args, { runtime }) => listPartners(runtime, args),
  },
  Mutation: {
    partnerInvite: (_, { input }, { runtime }) =>
      payload(async () => ({ organization: await invitePartner(runtime, input) })),
  },
  Organization: {
    __resolveReference: ({ id }, { runtime }) => loadOrganization(runtime, id),
  },
};
