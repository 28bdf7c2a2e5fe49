import { describeLimits } from "../../../../domain/grants/describe-limits.ts";
import { delegable } from "../../../../domain/grants/grant.ts";
import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { exchangeGrant } from "./exchange.ts";
import { claimsOf, liveHolders } from "./grants.ts";
import { holderOfGrant } from "./holder.ts";
import { listGrants, registerGrant, revokeGrant } from "./manage.ts";

export const grantResolvers: Resolvers = {
  Query: {
    grants: (_, args, { runtime, caller }) => listGrants(runtime, caller, args),
    liveHolders: (_, { organizationId }, { runtime }) => liveHolders(runtime, organizationId),
    async grantHolder(_, { id }, { runtime }) {
      const caller = await holderOfGrant(runtime, id);
      return caller && JSON.stringify(caller);
    },
  },
  Mutation: {
    grantRegister: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => registerGrant(runtime, caller, input.chain)),
    grantExchange: (_, { input }, { runtime }) => payload(async () => ({ token: await exchangeGrant(runtime, input) })),
    grantRevoke: (_, { input }, { runtime, caller }) => emptyPayload(() => revokeGrant(runtime, caller, input)),
  },
  Grant: {
    holder: (grant) => claimsOf(grant).sub,
    rights: (grant) => delegable(claimsOf(grant).rights),
    limits: (grant) => describeLimits(claimsOf(grant).limits),
    parentId: ({ lineage }) => lineage.at(-2) ?? null,
    expiresAt: (grant) => new Date(claimsOf(grant).exp * SECOND),
  },
};
