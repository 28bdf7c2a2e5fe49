import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { resetPassword, sendReset } from "./reset.ts";
import { sendVerification, verifyEmail } from "./verify.ts";

export const mailResolvers: Resolvers = {
  Query: {
    sendsMail: (_, __, { runtime }) => runtime.mailer !== undefined,
  },
  Mutation: {
    emailVerificationSend: (_, __, { runtime, caller }) => emptyPayload(() => sendVerification(runtime, caller)),
    emailVerify: (_, { input }, { runtime, caller }) => emptyPayload(() => verifyEmail(runtime, caller, input.code)),
    passwordResetSend: (_, { input }, { runtime, address }) => emptyPayload(() => sendReset(runtime, input, address)),
    passwordReset: (_, { input }, { runtime, address }) => payload(() => resetPassword(runtime, input, address)),
  },
};
