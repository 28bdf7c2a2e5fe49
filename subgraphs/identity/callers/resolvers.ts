import type { Resolvers } from "../../../generated/schema/identity.ts";
import { follow } from "../../../platform/events/channel.ts";
import { after, HOUR } from "../../../platform/runtime/clock.ts";
import { emailOf } from "../accounts/accounts/emails.ts";
import { openSession } from "../accounts/accounts/sessions.ts";
import { loadOrganization } from "../organizations/loaders.ts";
import { issueToken } from "../tokens/issue.ts";
import { REVOCATIONS } from "../tokens/revocations.ts";
import { bearerOf } from "./bearer.ts";

export const callerResolvers: Resolvers = {
  Query: {
    async viewer(_, __, { runtime, caller }) {
      const { db } = runtime;
      const { kind, id, rights, organizationId, sessionId, hops } = caller;
      const account = sessionId ? await db.account.findUnique({ where: { id } }) : null;
      const till = kind === "TILL" ? await db.till.findUnique({ where: { id } }) : null;
      const storeId = (account ?? till)?.storeId;
      return {
        kind,
        id: id || null,
        rights,
        name: (account ?? till)?.name ?? hops.at(-1)?.holder,
        email: account && emailOf(runtime, account),
        emailVerified: account?.emailVerified ?? false,
        store: storeId ? { id: storeId } : null,
        organization: organizationId ? await loadOrganization(runtime, organizationId) : null,
      };
    },
    async bearer(_, { token }, { runtime }) {
      const bearer = await bearerOf(runtime, token);
      return bearer && { ...bearer, caller: JSON.stringify(bearer.caller) };
    },
  },
  Mutation: {
    async tokenSeed(_, { kind, id, hours }, { runtime }) {
      const expiresAt = after(runtime.clock(), hours * HOUR);
      if (kind === "TILL") return (await issueToken(runtime.db, { tillId: id }, expiresAt)).value;
      if (kind === "PARTNER") return (await issueToken(runtime.db, { grantId: id }, expiresAt)).value;
      return (await openSession(runtime, runtime.db, id, expiresAt)).token.value;
    },
  },
  Subscription: {
    revocations: {
      subscribe: (_, __, { runtime }) => follow(runtime.events, REVOCATIONS, null),
      resolve: ({ id }: { id: string }) => id,
    },
  },
};
