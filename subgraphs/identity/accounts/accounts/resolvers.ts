import { z } from "zod";
import { AccountKind } from "../../../../generated/prisma/identity/client.ts";
import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import {
  changePassword,
  createAccount,
  findShopperByEmail,
  setShopperDisabled,
  signUp,
  startAsGuest,
} from "./accounts.ts";
import { emailOf, storedEmail } from "./emails.ts";
import { loadStaffMember } from "./loaders.ts";
import { endSession, refreshSession, signIn } from "./sessions.ts";
import { completeSetup, setupCode } from "./setup.ts";
import { createStaffMember, disableStaffMember } from "./staff.ts";

export const accountResolvers: Resolvers = {
  Query: {
    setupNeeded: async (_, __, { runtime }) => (await setupCode(runtime, runtime.db)) !== null,
    setupCode: (_, __, { runtime }) => setupCode(runtime, runtime.db),
    staffMembers: (_, args, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.account.findMany({
          ...page,
          where: { kind: { in: ["STAFF", "ADMIN"] } },
          orderBy: [{ name: "asc" }, { id: "asc" }],
        }),
      ),
    async shopper(_, { email }, { runtime, caller }) {
      const account = await findShopperByEmail(runtime, email);
      return account && runtime.tickets.issue(caller, { shopperId: account.id, purpose: "ADMINISTRATION" });
    },
    async shopperDisabled(_, { email }, { runtime, caller }) {
      const account = await findShopperByEmail(runtime, email);
      if (account) await runtime.audit({ caller, purpose: "ADMINISTRATION", shopperId: account.id, released: "EMAIL" });
      return account && account.disabledAt !== null;
    },
    shopperExists: async (_, { id }, { runtime }) =>
      (await runtime.db.account.count({ where: { id, kind: "SHOPPER" } })) > 0,
  },
  Mutation: {
    setupComplete: (_, { input }, { runtime }) => payload(() => completeSetup(runtime, input)),
    guestStart: (_, __, { runtime, address }) => payload(() => startAsGuest(runtime, address)),
    shopperSignUp: (_, { input }, { runtime, caller, address }) =>
      payload(() => signUp(runtime, caller, input, address)),
    sessionStart: (_, { input }, { runtime, address }) => payload(() => signIn(runtime, input, address)),
    sessionRefresh: (_, { input }, { runtime }) => payload(() => refreshSession(runtime, input.refreshToken)),
    sessionEnd: (_, __, { runtime, caller }) => done(() => endSession(runtime, caller.sessionId ?? "")),
    passwordChange: (_, { input }, { runtime, caller }) => done(() => changePassword(runtime, caller, input)),
    staffMemberCreate: (_, { input }, { runtime }) =>
      payload(async () => ({ staffMember: await createStaffMember(runtime, input) })),
    staffMemberDisable: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ staffMember: await disableStaffMember(runtime, caller, input.staffMemberId) })),
    shopperDisabledSet: (_, { input }, { runtime }) =>
      done(() => setShopperDisabled(runtime, input.email, input.disabled)),
    accountSeed: async (_, { kind, email, ...account }, { runtime }) =>
      (
        await createAccount(runtime.db, {
          kind: z.enum(AccountKind).parse(kind),
          ...storedEmail(runtime, email),
          emailVerified: true,
          ...account,
        })
      ).id,
  },
  StaffMember: {
    __resolveReference: ({ id }, { runtime }) => loadStaffMember(runtime, id),
    name: ({ name }) => name ?? "",
    email: (account, _, { runtime }) => emailOf(runtime, account),
    role: ({ kind }) => (kind === "ADMIN" ? "ADMIN" : "STAFF"),
    store: ({ storeId }) => (storeId ? { id: storeId } : null),
  },
};
