import { z } from "zod";
import type { Account } from "../../../../generated/prisma/identity/client.ts";
import type { ProviderSignInFinishInput } from "../../../../generated/schema/identity.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Sealer } from "../../../../platform/crypto/seal.ts";
import { keyedHash } from "../../../../platform/crypto/secrets.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import { challenge, type Person, type Provider } from "../../../../platform/transport/oidc-provider.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Revoke, revoking } from "../../tokens/revocations.ts";
import { createShopper } from "../accounts/accounts.ts";
import { storedAddress } from "../accounts/addresses.ts";
import { endSessions, openSession, type SessionTokens } from "../accounts/sessions.ts";
import { throttleAddress } from "../accounts/throttle.ts";

const ATTEMPT_LIFETIME = 10 * MINUTE;

const url = z.url("must be a URL").max(8000);
const attempt = challenge.extend({ endsAt: z.number() });

/** An attempt is kept by the device, sealed, so that any replica can finish it. */
const attempts = ({ keys }: Runtime): Sealer => new Sealer(keys, "sign-in attempt");

const providerOf = ({ provider }: Runtime): Provider => found(provider, "provider on this server");

export async function startAtProvider(
  runtime: Runtime,
  input: { redirectUri: string },
  address?: string,
): Promise<{ url: string; attempt: string }> {
  const { redirectUri } = parseInput(
    z.object({ redirectUri: url.regex(/^[^?#]*$/, "must have no query or fragment") }),
    input,
  );
  await throttleAddress(runtime, address);
  const begun = await providerOf(runtime).begin(redirectUri);
  const endsAt = runtime.clock().getTime() + ATTEMPT_LIFETIME;
  return { url: begun.url, attempt: attempts(runtime).seal(JSON.stringify({ ...begun.challenge, endsAt }), "") };
}

export async function finishAtProvider(
  runtime: Runtime,
  caller: Caller,
  input: ProviderSignInFinishInput,
  address?: string,
): Promise<SessionTokens> {
  const { callback } = parseInput(z.object({ callback: url }), input);
  await throttleAddress(runtime, address);
  const begun = attempt.safeParse(JSON.parse(attempts(runtime).open(input.attempt, "") ?? "null")).data;
  if (!begun || begun.endsAt <= runtime.clock().getTime())
    throw new Refusal("CREDENTIALS_INVALID", "This sign-in took too long. Start again.", "attempt");
  const person = await providerOf(runtime).finish(new URL(callback), begun);
  const login = {
    ...storedAddress(runtime, person.email),
    providerSubject: keyedHash(runtime.keys("provider subject"), person.subject),
    emailVerified: person.emailVerified,
  };

  return revoking(runtime, async (tx, revoke) => {
    // The lock keeps a reset, or a sign-in by password, from coming between what is read here and the new session.
    await tx.$executeRaw`SELECT FROM "Account" WHERE "providerSubject" = ${login.providerSubject} OR "emailHash" = ${login.emailHash} ORDER BY id FOR UPDATE`;
    let account = await tx.account.findUnique({ where: { providerSubject: login.providerSubject } });
    const sameAddress = account ? null : await tx.account.findUnique({ where: { emailHash: login.emailHash } });
    if (sameAddress) account = await adopt(tx, revoke, sameAddress, person, login.providerSubject);
    if (!account && input.signUp) account = await createShopper(tx, revoke, caller, login);
    if (!account || account.disabledAt)
      throw new Refusal("CREDENTIALS_INVALID", "You have no account here that is in use. Ask an administrator.");
    return openSession(runtime, tx, account.id);
  });
}

/** Joins the person to the account that has their address, if the provider has checked it. */
async function adopt(
  tx: Transaction,
  revoke: Revoke,
  account: Account,
  person: Person,
  providerSubject: string,
): Promise<Account> {
  // Anyone can sign up with a stranger's address. An administrator's word for a staff member's is taken.
  const mayBeSquatted = account.kind === "SHOPPER" && !account.emailVerified;
  if (!person.emailVerified || (account.providerSubject && !mayBeSquatted))
    throw new Refusal("ALREADY_EXISTS", "An account with this address signs in in another way.");
  const passwordHash = mayBeSquatted ? null : undefined;
  const data = { providerSubject, emailVerified: true, passwordHash };
  const joined = await tx.account.update({ where: { id: account.id }, data });
  if (mayBeSquatted) await endSessions(tx, revoke, { accountId: account.id });
  return joined;
}
