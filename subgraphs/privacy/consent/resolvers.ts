import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { consentsOf, setConsent } from "./consent.ts";

export const consentResolvers: Resolvers = {
  Query: {
    myConsents: (_, __, { runtime, caller }) => consentsOf(runtime, caller.id),
  },
  Mutation: {
    consentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => {
        await setConsent(runtime, caller.id, input);
        return { consents: await consentsOf(runtime, caller.id) };
      }),
  },
};
