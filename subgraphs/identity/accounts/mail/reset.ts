import { z } from "zod";
import type { PasswordResetInput } from "../../../../generated/schema/identity.ts";
import { emailAddress, parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { inTransactionWithRevocations } from "../../tokens/revocations.ts";
import { hashEmail } from "../accounts/emails.ts";
import { queueLink, redeemLink } from "../accounts/mailed-links.ts";
import { hashPassword, newPassword } from "../accounts/passwords.ts";
import { endSessions, openSession, type SessionTokens } from "../accounts/sessions.ts";
import { resetPasswordAttempts, throttleClient } from "../accounts/throttle.ts";

export async function sendReset(runtime: Runtime, input: { email: string }, clientAddress?: string): Promise<void> {
  const { email } = parseInput(z.object({ email: emailAddress }), input);
  await throttleClient(runtime, clientAddress);
  await runtime.db.$transaction((tx) => queueLink(runtime, tx, "RESET", hashEmail(runtime, email)));
}

export async function resetPassword(
  runtime: Runtime,
  input: PasswordResetInput,
  clientAddress?: string,
): Promise<SessionTokens> {
  await throttleClient(runtime, clientAddress);
  const passwordHash = await hashPassword(parseInput(z.object({ newPassword }), input).newPassword);
  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    const { id, emailHash, emailVerified, providerSubject } = await redeemLink(runtime, tx, "RESET", input.code);
    // If the address was not verified, someone else may have claimed it through the provider. That link is removed.
    const data = { passwordHash, emailVerified: true, providerSubject: emailVerified ? providerSubject : null };
    await tx.account.update({ where: { id }, data });
    await resetPasswordAttempts(tx, emailHash ?? id);
    await endSessions(tx, revoke, { accountId: id });
    return openSession(runtime, tx, id);
  });
}
