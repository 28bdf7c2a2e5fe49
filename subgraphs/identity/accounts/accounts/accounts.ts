import { z } from "zod";
import type { Account, Prisma } from "../../../../generated/prisma/identity/client.ts";
import type { CredentialsInput, PasswordChangeInput } from "../../../../generated/schema/identity.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { refuseDuplicate } from "../../../../platform/database/unique.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { emailAddress, parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Revoke, revoking } from "../../tokens/revocations.ts";
import { addressHash, type StoredAddress, storedAddress } from "./addresses.ts";
import { queueLink } from "./mailed-links.ts";
import { hashPassword, newPassword } from "./passwords.ts";
import { endSessions, openSession, type SessionTokens } from "./sessions.ts";
import { throttleAddress, tryPassword } from "./throttle.ts";

const credentials = z.object({ email: emailAddress, password: newPassword.nullish() });

const ADDRESS_TAKEN = refuseDuplicate("There is an account with this address.", "email");

type Login = StoredAddress & Partial<Pick<Account, "passwordHash" | "providerSubject" | "emailVerified">>;

/** Hashing is slow, so this belongs before any transaction. */
export async function readCredentials(
  runtime: Runtime,
  input: { email: string; password?: string | null },
): Promise<Login> {
  const { email, password } = parseInput(credentials, input);
  return { ...storedAddress(runtime, email), passwordHash: password ? await hashPassword(password) : null };
}

export function createAccount(db: Transaction, data: Prisma.AccountCreateManyInput): Promise<Account> {
  return db.account.create({ data }).catch(ADDRESS_TAKEN);
}

/** A guest who signs up keeps their id, and so what they have bought. */
export async function createShopper(tx: Transaction, revoke: Revoke, caller: Caller, login: Login): Promise<Account> {
  const [guest] = await tx.account
    .updateManyAndReturn({ where: { id: caller.id, emailHash: null, disabledAt: null }, data: login })
    .catch(ADDRESS_TAKEN);
  if (!guest) return createAccount(tx, { kind: "SHOPPER", ...login });
  await endSessions(tx, revoke, { accountId: guest.id });
  return guest;
}

export async function signUp(
  runtime: Runtime,
  caller: Caller,
  input: CredentialsInput,
  address?: string,
): Promise<SessionTokens> {
  await throttleAddress(runtime, address);
  const login = await readCredentials(runtime, input);
  return revoking(runtime, async (tx, revoke) => {
    const { id } = await createShopper(tx, revoke, caller, login);
    if (runtime.mailer) await queueLink(runtime, tx, "VERIFY", login.emailHash);
    return openSession(runtime, tx, id);
  });
}

export async function startAsGuest(runtime: Runtime, address?: string): Promise<SessionTokens> {
  await throttleAddress(runtime, address);
  return runtime.db.$transaction(async (tx) =>
    openSession(runtime, tx, (await createAccount(tx, { kind: "SHOPPER" })).id),
  );
}

export async function changePassword(runtime: Runtime, caller: Caller, input: PasswordChangeInput): Promise<void> {
  const password = parseInput(z.object({ newPassword }), input).newPassword;
  const {
    id,
    emailHash,
    passwordHash: current,
  } = await runtime.db.account.findUniqueOrThrow({ where: { id: caller.id } });
  const wrong = new Refusal("CREDENTIALS_INVALID", "That is not your current password.", "currentPassword");
  if (!(await tryPassword(runtime, emailHash ?? id, input.currentPassword, current))) throw wrong;
  const passwordHash = await hashPassword(password);

  await revoking(runtime, async (tx, revoke) => {
    // The owner may have reset it while the hashes were being worked out.
    const { count } = await tx.account.updateMany({ where: { id, passwordHash: current }, data: { passwordHash } });
    if (count === 0) throw wrong;
    await tx.mailedLink.deleteMany({ where: { accountId: id, purpose: "RESET" } });
    await endSessions(tx, revoke, { accountId: id, id: { not: caller.sessionId ?? "" } });
  });
}

export function shopperWithAddress(runtime: Runtime, email: string): Promise<Account | null> {
  return runtime.db.account.findFirst({ where: { emailHash: addressHash(runtime, email), kind: "SHOPPER" } });
}

/** The sessions go for good, so that enabling the account again brings back no stolen token. */
export async function setShopperDisabled(runtime: Runtime, email: string, disabled: boolean): Promise<void> {
  const { id, disabledAt } = found(await shopperWithAddress(runtime, email), "shopper", "email");
  await revoking(runtime, async (tx, revoke) => {
    await tx.account.update({ where: { id }, data: { disabledAt: disabled ? (disabledAt ?? runtime.clock()) : null } });
    if (disabled || disabledAt) await endSessions(tx, revoke, { accountId: id });
  });
}
