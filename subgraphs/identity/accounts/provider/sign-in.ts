// Sign-in through the retailer's OpenID Connect provider.
import { z } from "zod";
import type { Account } from "../../../../generated/prisma/identity/client.ts";
import type { ProviderSignInFinishInput } from "../../../../generated/schema/identity.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Sealer } from "../../../../platform/crypto/seal.ts";
import { keyedHash } from "../../../../platform/crypto/secrets.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import { challenge, type Person, type Provider } from "../../../../platform/transport/oidc-provider.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { inTransactionWithRevocations, type Revoke } from "../../tokens/revocations.ts";
import { createShopper } from "../accounts/accounts.ts";
import { storedEmail } from "../accounts/emails.ts";
import { endSessions, openSession, type SessionTokens } from "../accounts/sessions.ts";
import { throttleClient } from "../accounts/throttle.ts";

const ATTEMPT_LIFETIME = 10 * MINUTE;

const url = z.url("must be a URL").max(8000);
const attempt = challenge.extend({ endsAt: z.number() });

/** The device keeps the sealed state of a sign-in attempt, so that any replica can finish the attempt. */
const attemptSealer = ({ keys }: Runtime): Sealer => new Sealer(keys, "sign-in attempt");

const providerOf = ({ provider }: Runtime): Provider => requireFound(provider, "provider on this server");

export async function startAtProvider(
  runtime: Runtime,
  input: { redirectUri: string },
  clientAddress?: string,
): Promise<{ url: string; attempt: string }> {
  const { redirectUri } = parseInput(
    z.object({ redirectUri: url.regex(/^[^?#]*$/, "must have no query or fragment") }),
    input,
  );
  await throttleClient(runtime, clientAddress);
  const started = await providerOf(runtime).begin(redirectUri);
  const endsAt = runtime.clock().getTime() + ATTEMPT_LIFETIME;
  return {
    url: started.url,
    attempt: attemptSealer(runtime).seal(JSON.stringify({ ...started.challenge, endsAt }), ""),
  };
}

export async function finishAtProvider(
  runtime: Runtime,
  caller: Caller,
  input: ProviderSignInFinishInput,
  clientAddress?: string,
): Promise<SessionTokens> {
  const { callback } = parseInput(z.object({ callback: url }), input);
  await throttleClient(runtime, clientAddress);
  const started = attempt.safeParse(JSON.parse(attemptSealer(runtime).open(input.attempt, "") ?? "null")).data;
  if (!started || started.endsAt <= runtime.clock().getTime())
    throw new Refusal("CREDENTIALS_INVALID", "This sign-in took too long. Start again.", "attempt");
  const person = await providerOf(runtime).finish(new URL(callback), started);
  const login = {
    ...storedEmail(runtime, person.email),
    providerSubject: keyedHash(runtime.keys("provider subject"), person.subject),
    emailVerified: person.emailVerified,
  };

  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    // The lock stops a password reset or a password sign-in from running between these reads and the new session.
    await tx.$executeRaw`
      SELECT FROM "Account" WHERE "providerSubject" = ${login.providerSubject} OR "emailHash" = ${login.emailHash}
      ORDER BY id FOR UPDATE`;
    let account = await tx.account.findUnique({ where: { providerSubject: login.providerSubject } });
    const sameEmail = account ? null : await tx.account.findUnique({ where: { emailHash: login.emailHash } });
    if (sameEmail) account = await linkToAccount(tx, revoke, sameEmail, person, login.providerSubject);
    if (!account && input.signUp) account = await createShopper(tx, revoke, caller, login);
    if (!account || account.disabledAt)
      throw new Refusal("CREDENTIALS_INVALID", "You have no account here that is in use. Ask an administrator.");
    return openSession(runtime, tx, account.id);
  });
}

/** Links the person to the existing account with their e-mail address, if the provider has verified that address. */
async function linkToAccount(
  tx: Transaction,
  revoke: Revoke,
  account: Account,
  person: Person,
  providerSubject: string,
): Promise<Account> {
  // Anyone can sign up as a shopper with a stranger's address, so such an account loses its password and sessions. A
  // staff member's address is trusted, because an administrator entered it.
  const mayBeSquatted = account.kind === "SHOPPER" && !account.emailVerified;
  if (!person.emailVerified || (account.providerSubject && !mayBeSquatted))
    throw new Refusal("ALREADY_EXISTS", "An account with this address signs in in another way.");
  const passwordHash = mayBeSquatted ? null : undefined;
  const data = { providerSubject, emailVerified: true, passwordHash };
  const linked = await tx.account.update({ where: { id: account.id }, data });
  if (mayBeSquatted) await endSessions(tx, revoke, { accountId: account.id });
  return linked;
}
