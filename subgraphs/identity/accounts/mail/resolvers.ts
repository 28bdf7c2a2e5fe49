import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { resetPassword, sendReset } from "./reset.ts";
import { sendVerification, verifyEmail } from "./verify.ts";

export const mailResolvers: Resolvers = {
  Query: {
    sendsMail: (_, __, { runtime }) => runtime.mailer !== undefined,
  },
  Mutation: {
    emailVerificationSend: (_, __, { runtime, caller }) => done(() => sendVerification(runtime, caller)),
    emailVerify: (_, { input }, { runtime, caller }) => done(() => verifyEmail(runtime, caller, input.code)),
    passwordResetSend: (_, { input }, { runtime, address }) => done(() => sendReset(runtime, input, address)),
    passwordReset: (_, { input }, { runtime, address }) => payload(() => resetPassword(runtime, input, address)),
  },
};
