import type { Resolvers } from "../../../generated/schema/identity.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { done, payload } from "../../../platform/errors/refusal.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { exchangeGrant } from "./exchange.ts";
import { claimsOf } from "./grants.ts";
import { createPartner, issueGrant } from "./issue.ts";
import { revokeGrant } from "./revoke.ts";

export const partnerResolvers: Resolvers = {
  Query: {
    organization: (_, { id }, { load }) => load.organizations.load(id),
    partners: (_, args, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.organization.findMany({
          ...page,
          where: { id: { not: CHAIN } },
          orderBy: [{ name: "asc" }, { id: "asc" }],
        }),
      ),
    grants: (_, { organizationId, ...args }, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.grant.findMany({ ...page, where: { organizationId }, orderBy: [{ seenAt: "desc" }, { id: "asc" }] }),
      ),
  },
  Mutation: {
    partnerCreate: (_, { input }, { runtime }) =>
      payload(async () => ({ organization: await createPartner(runtime, input) })),
    grantIssue: (_, { input }, { runtime }) => payload(() => issueGrant(runtime, input)),
    grantExchange: (_, { input }, { runtime }) => payload(async () => ({ token: await exchangeGrant(runtime, input) })),
    grantRevoke: (_, { input }, { runtime, caller }) => done(() => revokeGrant(runtime, caller, input)),
  },
  Organization: {
    __resolveReference: ({ id }, { load }) => load.organizations.load(id),
  },
  Grant: {
    holder: (grant) => claimsOf(grant).sub,
    parentId: ({ lineage }) => lineage.at(-2) ?? null,
    expiresAt: (grant) => new Date(claimsOf(grant).exp * SECOND),
  },
};
