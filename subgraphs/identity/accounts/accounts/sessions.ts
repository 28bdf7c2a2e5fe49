import type { Prisma } from "../../../../generated/prisma/identity/client.ts";
import type { CredentialsInput } from "../../../../generated/schema/identity.ts";
import { randomSecret, sha256 } from "../../../../platform/crypto/secrets.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { defaultTokenExpiry, type IssuedToken, issueToken } from "../../tokens/issue.ts";
import { inTransactionWithRevocations, type Revoke } from "../../tokens/revocations.ts";
import { hashEmail } from "./emails.ts";
import { throttleClient, tryPassword } from "./throttle.ts";

const SESSION_LIFETIME = 30 * DAY;

export interface SessionTokens {
  token: IssuedToken;
  refreshToken: string;
}

export async function signIn(
  runtime: Runtime,
  input: CredentialsInput,
  clientAddress?: string,
): Promise<SessionTokens> {
  await throttleClient(runtime, clientAddress);
  const emailHash = hashEmail(runtime, input.email);
  const account = await runtime.db.account.findFirst({ where: { emailHash, disabledAt: null } });
  const wrongCredentials = new Refusal("CREDENTIALS_INVALID", "The e-mail address or the password is wrong.");
  if (!(await tryPassword(runtime, emailHash, input.password, account?.passwordHash)) || !account)
    throw wrongCredentials;
  return runtime.db.$transaction(async (tx) => {
    // If a password reset committed while the hash was being checked, it has ended all sessions. None may start now.
    const unchanged = await tx.$executeRaw`
      SELECT FROM "Account" WHERE id = ${account.id} AND "passwordHash" = ${account.passwordHash} FOR SHARE`;
    if (unchanged === 0) throw wrongCredentials;
    return openSession(runtime, tx, account.id);
  });
}

export async function openSession(
  runtime: Runtime,
  tx: Transaction,
  accountId: string,
  tokenExpiresAt: Date = defaultTokenExpiry(runtime),
): Promise<SessionTokens> {
  const session = await tx.session.create({ data: { accountId, expiresAt: after(runtime.clock(), SESSION_LIFETIME) } });
  return issueTokens(tx, session.id, tokenExpiresAt);
}

export async function refreshSession(runtime: Runtime, refreshToken: string): Promise<SessionTokens> {
  const { db } = runtime;
  const hash = sha256(refreshToken);
  const session = { expiresAt: { gt: runtime.clock() }, account: { disabledAt: null } };

  const tokens = await db.$transaction(async (tx) => {
    const [unused] = await tx.refreshToken.updateManyAndReturn({
      where: { hash, used: false, session },
      data: { used: true },
    });
    return unused && issueTokens(tx, unused.sessionId, defaultTokenExpiry(runtime));
  });
  if (tokens) return tokens;

  // A refresh token that is used twice may have been stolen. Either user could be the thief, so the session ends.
  const reused = await db.refreshToken.findUnique({ where: { hash } });
  if (reused) await endSession(runtime, reused.sessionId);
  throw new Refusal("CREDENTIALS_INVALID", "The session has ended. Sign in again.", "refreshToken");
}

export function endSession(runtime: Runtime, id: string): Promise<void> {
  return inTransactionWithRevocations(runtime, (tx, revoke) => endSessions(tx, revoke, { id }));
}

/** Revokes each session by its own id, so that the stored revocation events do not contain the account's id. */
export async function endSessions(tx: Transaction, revoke: Revoke, where: Prisma.SessionWhereInput): Promise<void> {
  for (const { id } of await tx.session.findMany({ where })) await revoke(id);
  await tx.session.deleteMany({ where });
}

async function issueTokens(tx: Transaction, sessionId: string, expiresAt: Date): Promise<SessionTokens> {
  const refreshToken = randomSecret("awr_");
  await tx.refreshToken.create({ data: { hash: sha256(refreshToken), sessionId } });
  return { token: await issueToken(tx, { sessionId }, expiresAt), refreshToken };
}
