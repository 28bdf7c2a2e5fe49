import { describeLimits } from "../../../../domain/grants/describe-limits.ts";
import { delegable } from "../../../../domain/grants/grant.ts";
import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { loadOrganization } from "../../organizations/loaders.ts";
import { invitePartner } from "../directory/directory.ts";
import { exchangeGrant } from "./exchange.ts";
import { claimsOf, liveHolders } from "./grants.ts";
import { holderOfGrant } from "./holder.ts";
import { grantsUnder, registerGrant, revokeGrant } from "./revoke.ts";

export const partnerResolvers: Resolvers = {
  Query: {
    organization: (_, { id }, { runtime }) => loadOrganization(runtime, id),
    partners: (_, args, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.organization.findMany({
          ...page,
          where: { id: { not: RETAILER } },
          orderBy: [{ name: "asc" }, { id: "asc" }],
        }),
      ),
    grants: (_, { organizationId, ...args }, { runtime, caller }) =>
      paginate(args, "id", (page) =>
        runtime.db.grant.findMany({
          ...page,
          where: { organizationId: organizationId ?? undefined, ...grantsUnder(caller) },
          orderBy: [{ seenAt: "desc" }, { id: "asc" }],
        }),
      ),
    liveHolders: (_, { organizationId }, { runtime }) => liveHolders(runtime, organizationId),
    async grantHolder(_, { id }, { runtime }) {
      const caller = await holderOfGrant(runtime, id);
      return caller && JSON.stringify(caller);
    },
  },
  Mutation: {
    partnerInvite: (_, { input }, { runtime }) =>
      payload(async () => ({ organization: await invitePartner(runtime, input) })),
    grantRegister: (_, { input }, { runtime, caller }) => done(() => registerGrant(runtime, caller, input.chain)),
    grantExchange: (_, { input }, { runtime }) => payload(async () => ({ token: await exchangeGrant(runtime, input) })),
    grantRevoke: (_, { input }, { runtime, caller }) => done(() => revokeGrant(runtime, caller, input)),
  },
  Organization: {
    __resolveReference: ({ id }, { runtime }) => loadOrganization(runtime, id),
  },
  Grant: {
    holder: (grant) => claimsOf(grant).sub,
    rights: (grant) => delegable(claimsOf(grant).rights),
    limits: (grant) => describeLimits(claimsOf(grant).limits),
    parentId: ({ lineage }) => lineage.at(-2) ?? null,
    expiresAt: (grant) => new Date(claimsOf(grant).exp * SECOND),
  },
};
