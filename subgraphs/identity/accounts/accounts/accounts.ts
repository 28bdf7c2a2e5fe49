import { z } from "zod";
import { type Account, AccountKind, type Prisma } from "../../../../generated/prisma/identity/client.ts";
import type {
  CredentialsInput,
  MutationAccountSeedArgs,
  PasswordChangeInput,
} from "../../../../generated/schema/identity.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { refuseDuplicate } from "../../../../platform/database/unique.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { emailAddress, parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { inTransactionWithRevocations, type Revoke } from "../../tokens/revocations.ts";
import { hashEmail, type StoredEmail, storedEmail } from "./emails.ts";
import { queueLink } from "./mailed-links.ts";
import { hashPassword, newPassword } from "./passwords.ts";
import { endSessions, openSession, type SessionTokens } from "./sessions.ts";
import { throttleClient, tryPassword } from "./throttle.ts";

const credentials = z.object({ email: emailAddress, password: newPassword.nullish() });

const refuseTakenEmail = refuseDuplicate("There is an account with this address.", "email");

type Login = StoredEmail & Partial<Pick<Account, "passwordHash" | "providerSubject" | "emailVerified">>;

/** Validates the credentials and hashes the password. Hashing is slow, so call this before opening a transaction. */
export async function prepareLogin(
  runtime: Runtime,
  input: { email: string; password?: string | null },
): Promise<Login> {
  const { email, password } = parseInput(credentials, input);
  return { ...storedEmail(runtime, email), passwordHash: password ? await hashPassword(password) : null };
}

export function createAccount(db: Transaction, data: Prisma.AccountCreateManyInput): Promise<Account> {
  return db.account.create({ data }).catch(refuseTakenEmail);
}

/** Creates a shopper's account. If the caller is a guest, their account is upgraded, so they keep their purchases. */
export async function createShopper(tx: Transaction, revoke: Revoke, caller: Caller, login: Login): Promise<Account> {
  const [guest] = await tx.account
    .updateManyAndReturn({ where: { id: caller.id, emailHash: null, disabledAt: null }, data: login })
    .catch(refuseTakenEmail);
  if (!guest) return createAccount(tx, { kind: "SHOPPER", ...login });
  await endSessions(tx, revoke, { accountId: guest.id });
  return guest;
}

export async function signUp(
  runtime: Runtime,
  caller: Caller,
  input: CredentialsInput,
  clientAddress?: string,
): Promise<SessionTokens> {
  await throttleClient(runtime, clientAddress);
  const login = await prepareLogin(runtime, input);
  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    const { id } = await createShopper(tx, revoke, caller, login);
    if (runtime.mailer) await queueLink(runtime, tx, "VERIFY", login.emailHash);
    return openSession(runtime, tx, id);
  });
}

export async function startAsGuest(runtime: Runtime, clientAddress?: string): Promise<SessionTokens> {
  await throttleClient(runtime, clientAddress);
  return runtime.db.$transaction(async (tx) =>
    openSession(runtime, tx, (await createAccount(tx, { kind: "SHOPPER" })).id),
  );
}

export async function changePassword(runtime: Runtime, caller: Caller, input: PasswordChangeInput): Promise<void> {
  const password = parseInput(z.object({ newPassword }), input).newPassword;
  const account = await runtime.db.account.findUniqueOrThrow({ where: { id: caller.id } });
  const { id, emailHash, passwordHash: currentHash } = account;
  const wrongPassword = new Refusal("CREDENTIALS_INVALID", "That is not your current password.", "currentPassword");
  if (!(await tryPassword(runtime, emailHash ?? id, input.currentPassword, currentHash))) throw wrongPassword;
  const passwordHash = await hashPassword(password);

  await inTransactionWithRevocations(runtime, async (tx, revoke) => {
    // The owner may have reset the password while the hashes were being computed.
    const { count } = await tx.account.updateMany({ where: { id, passwordHash: currentHash }, data: { passwordHash } });
    if (count === 0) throw wrongPassword;
    await tx.mailedLink.deleteMany({ where: { accountId: id, purpose: "RESET" } });
    await endSessions(tx, revoke, { accountId: id, id: { not: caller.sessionId ?? "" } });
  });
}

function findShopperByEmail(runtime: Runtime, email: string): Promise<Account | null> {
  return runtime.db.account.findFirst({ where: { emailHash: hashEmail(runtime, email), kind: "SHOPPER" } });
}

export async function shopperExists({ db }: Runtime, id: string): Promise<boolean> {
  return (await db.account.count({ where: { id, kind: "SHOPPER" } })) > 0;
}

/** A ticket with which an administrator can ask the privacy gate about a shopper. Null if there is no such shopper. */
export async function shopperTicketByEmail(
  runtime: Runtime,
  caller: Caller,
  email: string,
): Promise<{ ticket: string } | null> {
  const account = await findShopperByEmail(runtime, email);
  return account && runtime.tickets.issue(caller, { shopperId: account.id, purpose: "ADMINISTRATION" });
}

/** Null if there is no such shopper. Any other answer reveals that the address has an account, so it is audited. */
export async function isShopperDisabled(runtime: Runtime, caller: Caller, email: string): Promise<boolean | null> {
  const account = await findShopperByEmail(runtime, email);
  if (!account) return null;
  await runtime.audit({ caller, purpose: "ADMINISTRATION", shopperId: account.id, released: "EMAIL" });
  return account.disabledAt !== null;
}

/** Disabling deletes the shopper's sessions, so that enabling the account again does not revive a stolen token. */
export async function setShopperDisabled(runtime: Runtime, email: string, disabled: boolean): Promise<void> {
  const { id, disabledAt } = requireFound(await findShopperByEmail(runtime, email), "shopper", "email");
  await inTransactionWithRevocations(runtime, async (tx, revoke) => {
    await tx.account.update({ where: { id }, data: { disabledAt: disabled ? (disabledAt ?? runtime.clock()) : null } });
    if (disabled || disabledAt) await endSessions(tx, revoke, { accountId: id });
  });
}

/** Creates an account with a verified address and no password, for the internal `accountSeed` mutation. */
export async function seedAccount(
  runtime: Runtime,
  { kind, email, ...account }: MutationAccountSeedArgs,
): Promise<Account> {
  return createAccount(runtime.db, {
    kind: z.enum(AccountKind).parse(kind),
    ...storedEmail(runtime, email),
    emailVerified: true,
    ...account,
  });
}
