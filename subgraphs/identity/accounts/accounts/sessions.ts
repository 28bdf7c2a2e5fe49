import type { Prisma } from "../../../../generated/prisma/identity/client.ts";
import type { CredentialsInput } from "../../../../generated/schema/identity.ts";
import { randomSecret, sha256 } from "../../../../platform/crypto/secrets.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type IssuedToken, issueToken, usualExpiry } from "../../tokens/issue.ts";
import { type Revoke, revoking } from "../../tokens/revocations.ts";
import { addressHash } from "./addresses.ts";
import { throttleAddress, tryPassword } from "./throttle.ts";

const SESSION_LIFETIME = 30 * DAY;

export interface SessionTokens {
  token: IssuedToken;
  refreshToken: string;
}

export async function signIn(runtime: Runtime, input: CredentialsInput, address?: string): Promise<SessionTokens> {
  await throttleAddress(runtime, address);
  const emailHash = addressHash(runtime, input.email);
  const account = await runtime.db.account.findFirst({ where: { emailHash, disabledAt: null } });
  const wrong = new Refusal("CREDENTIALS_INVALID", "The e-mail address or the password is wrong.");
  if (!(await tryPassword(runtime, emailHash, input.password, account?.passwordHash)) || !account) throw wrong;
  return runtime.db.$transaction(async (tx) => {
    // A reset that committed while the hash was being checked has ended every session, and must not miss this one.
    const same =
      await tx.$executeRaw`SELECT FROM "Account" WHERE id = ${account.id} AND "passwordHash" = ${account.passwordHash} FOR SHARE`;
    if (same === 0) throw wrong;
    return openSession(runtime, tx, account.id);
  });
}

export async function openSession(
  runtime: Runtime,
  tx: Transaction,
  accountId: string,
  tokenExpiresAt: Date = usualExpiry(runtime),
): Promise<SessionTokens> {
  const session = await tx.session.create({ data: { accountId, expiresAt: after(runtime.clock(), SESSION_LIFETIME) } });
  return issueTokens(tx, session.id, tokenExpiresAt);
}

export async function refreshSession(runtime: Runtime, refreshToken: string): Promise<SessionTokens> {
  const { db } = runtime;
  const hash = sha256(refreshToken);
  const session = { expiresAt: { gt: runtime.clock() }, account: { disabledAt: null } };

  const tokens = await db.$transaction(async (tx) => {
    const [fresh] = await tx.refreshToken.updateManyAndReturn({
      where: { hash, used: false, session },
      data: { used: true },
    });
    return fresh && issueTokens(tx, fresh.sessionId, usualExpiry(runtime));
  });
  if (tokens) return tokens;

  // Two parties have had this token, and there is no telling which of them is the thief.
  const reused = await db.refreshToken.findUnique({ where: { hash } });
  if (reused) await endSession(runtime, reused.sessionId);
  throw new Refusal("CREDENTIALS_INVALID", "The session has ended. Sign in again.", "refreshToken");
}

export function endSession(runtime: Runtime, id: string): Promise<void> {
  return revoking(runtime, (tx, revoke) => endSessions(tx, revoke, { id }));
}

/** Revoking by session leaves the account's id out of the events. */
export async function endSessions(tx: Transaction, revoke: Revoke, where: Prisma.SessionWhereInput): Promise<void> {
  for (const { id } of await tx.session.findMany({ where })) await revoke(id);
  await tx.session.deleteMany({ where });
}

async function issueTokens(tx: Transaction, sessionId: string, expiresAt: Date): Promise<SessionTokens> {
  const refreshToken = randomSecret("awr_");
  await tx.refreshToken.create({ data: { hash: sha256(refreshToken), sessionId } });
  return { token: await issueToken(tx, { sessionId }, expiresAt), refreshToken };
}
