import { z } from "zod";
import type { Account, Prisma } from "../../../generated/prisma/identity/client.ts";
import type { CredentialsInput, PasswordChangeInput } from "../../../generated/schema/identity.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { refuseDuplicate } from "../../../platform/database/unique.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { emailAddress, parseInput } from "../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { revoking } from "../tokens/revocations.ts";
import { hashPassword, newPassword } from "./passwords.ts";
import { openSession, type SessionTokens } from "./sessions.ts";
import { throttleAddress, tryPassword } from "./throttle.ts";

const credentials = z.object({ email: emailAddress, password: newPassword });

const ADDRESS_TAKEN = refuseDuplicate("There is an account with this address.", "email");

/** Hashing is slow, so this belongs before any transaction. */
export async function readCredentials(input: CredentialsInput): Promise<{ email: string; passwordHash: string }> {
  const { email, password } = parseInput(credentials, input);
  return { email, passwordHash: await hashPassword(password) };
}

export function createAccount(db: Transaction, data: Prisma.AccountCreateManyInput): Promise<Account> {
  return db.account.create({ data }).catch(ADDRESS_TAKEN);
}

/** A guest who signs up keeps their id, and so what they have bought. */
export async function signUp(
  runtime: Runtime,
  caller: Caller,
  input: CredentialsInput,
  address?: string,
): Promise<SessionTokens> {
  await throttleAddress(runtime, address);
  const login = await readCredentials(input);
  return revoking(runtime, async (tx, revoke) => {
    const [guest] = await tx.account
      .updateManyAndReturn({ where: { id: caller.id, email: null }, data: login })
      .catch(ADDRESS_TAKEN);
    if (guest)
      await tx.session.deleteMany({ where: { accountId: guest.id } }).then(() => revoke(caller.sessionId ?? ""));
    return openSession(runtime, tx, (guest ?? (await createAccount(tx, { kind: "SHOPPER", ...login }))).id);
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
  const account = await runtime.db.account.findUniqueOrThrow({ where: { id: caller.id } });
  if (!(await tryPassword(runtime, account.email ?? account.id, input.currentPassword, account.passwordHash))) {
    throw new Refusal("CREDENTIALS_INVALID", "That is not your current password.", "currentPassword");
  }
  const passwordHash = await hashPassword(password);

  await revoking(runtime, async (tx, revoke) => {
    await tx.account.update({ where: { id: account.id }, data: { passwordHash } });
    const where = { accountId: account.id, id: { not: caller.sessionId ?? "" } };
    for (const { id } of await tx.session.findMany({ where })) await revoke(id);
    await tx.session.deleteMany({ where });
  });
}
