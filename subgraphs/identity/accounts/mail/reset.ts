import { z } from "zod";
import type { PasswordResetInput } from "../../../../generated/schema/identity.ts";
import { emailAddress, parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { revoking } from "../../tokens/revocations.ts";
import { addressHash } from "../accounts/addresses.ts";
import { queueLink, redeemLink } from "../accounts/mailed-links.ts";
import { hashPassword, newPassword } from "../accounts/passwords.ts";
import { endSessions, openSession, type SessionTokens } from "../accounts/sessions.ts";
import { forgiveGuesses, throttleAddress } from "../accounts/throttle.ts";

export async function sendReset(runtime: Runtime, input: { email: string }, address?: string): Promise<void> {
  const { email } = parseInput(z.object({ email: emailAddress }), input);
  await throttleAddress(runtime, address);
  await runtime.db.$transaction((tx) => queueLink(runtime, tx, "RESET", addressHash(runtime, email)));
}

export async function resetPassword(
  runtime: Runtime,
  input: PasswordResetInput,
  address?: string,
): Promise<SessionTokens> {
  await throttleAddress(runtime, address);
  const passwordHash = await hashPassword(parseInput(z.object({ newPassword }), input).newPassword);
  return revoking(runtime, async (tx, revoke) => {
    const { id, emailHash, emailVerified, providerSubject } = await redeemLink(runtime, tx, "RESET", input.code);
    // Whoever took this address without proving it loses their way in.
    const data = { passwordHash, emailVerified: true, providerSubject: emailVerified ? providerSubject : null };
    await tx.account.update({ where: { id }, data });
    await forgiveGuesses(tx, emailHash ?? id);
    await endSessions(tx, revoke, { accountId: id });
    return openSession(runtime, tx, id);
  });
}
