import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import {
  changePassword,
  isShopperDisabled,
  seedAccount,
  setShopperDisabled,
  shopperExists,
  shopperTicketByEmail,
  signUp,
  startAsGuest,
} from "./accounts.ts";
import { emailOf } from "./emails.ts";
import { loadStaffMember } from "./loaders.ts";
import { endSession, refreshSession, signIn } from "./sessions.ts";
import { completeSetup, setupCode } from "./setup.ts";
import { createStaffMember, disableStaffMember, listStaffMembers } from "./staff.ts";

export const accountResolvers: Resolvers = {
  Query: {
    setupNeeded: async (_, __, { runtime }) => (await setupCode(runtime)) !== null,
    setupCode: (_, __, { runtime }) => setupCode(runtime),
    staffMembers: (_, args, { runtime }) => listStaffMembers(runtime, args),
    shopper: (_, { email }, { runtime, caller }) => shopperTicketByEmail(runtime, caller, email),
    shopperDisabled: (_, { email }, { runtime, caller }) => isShopperDisabled(runtime, caller, email),
    shopperExists: (_, { id }, { runtime }) => shopperExists(runtime, id),
  },
  Mutation: {
    setupComplete: (_, { input }, { runtime }) => payload(() => completeSetup(runtime, input)),
    guestStart: (_, __, { runtime, address }) => payload(() => startAsGuest(runtime, address)),
    shopperSignUp: (_, { input }, { runtime, caller, address }) =>
      payload(() => signUp(runtime, caller, input, address)),
    sessionStart: (_, { input }, { runtime, address }) => payload(() => signIn(runtime, input, address)),
    sessionRefresh: (_, { input }, { runtime }) => payload(() => refreshSession(runtime, input.refreshToken)),
    sessionEnd: (_, __, { runtime, caller }) => emptyPayload(() => endSession(runtime, caller.sessionId ?? "")),
    passwordChange: (_, { input }, { runtime, caller }) => emptyPayload(() => changePassword(runtime, caller, input)),
    staffMemberCreate: (_, { input }, { runtime }) =>
      payload(async () => ({ staffMember: await createStaffMember(runtime, input) })),
    staffMemberDisable: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ staffMember: await disableStaffMember(runtime, caller, input.staffMemberId) })),
    shopperDisabledSet: (_, { input }, { runtime }) =>
      emptyPayload(() => setShopperDisabled(runtime, input.email, input.disabled)),
    accountSeed: async (_, args, { runtime }) => (await seedAccount(runtime, args)).id,
  },
  StaffMember: {
    __resolveReference: ({ id }, { runtime }) => loadStaffMember(runtime, id),
    name: ({ name }) => name ?? "",
    email: (account, _, { runtime }) => emailOf(runtime, account),
    role: ({ kind }) => (kind === "ADMIN" ? "ADMIN" : "STAFF"),
    store: ({ storeId }) => (storeId ? { id: storeId } : null),
  },
};
