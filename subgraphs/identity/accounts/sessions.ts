import type { CredentialsInput } from "../../../generated/schema/identity.ts";
import { randomSecret, sha256 } from "../../../platform/crypto/secrets.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { after, DAY } from "../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { type IssuedToken, issueToken, usualExpiry } from "../tokens/issue.ts";
import { revoking } from "../tokens/revocations.ts";
import { throttleAddress, tryPassword } from "./throttle.ts";

const SESSION_LIFETIME = 30 * DAY;

export interface SessionTokens {
  token: IssuedToken;
  refreshToken: string;
}

export async function signIn(runtime: Runtime, input: CredentialsInput, address?: string): Promise<SessionTokens> {
  await throttleAddress(runtime, address);
  const email = input.email.trim().toLowerCase();
  const account = await runtime.db.account.findFirst({ where: { email, disabledAt: null } });
  if (!(await tryPassword(runtime, email, input.password, account?.passwordHash)) || !account) {
    throw new Refusal("CREDENTIALS_INVALID", "The e-mail address or the password is wrong.");
  }
  return runtime.db.$transaction((tx) => openSession(runtime, tx, account.id));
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
  return revoking(runtime, async (tx, revoke) => {
    await tx.session.deleteMany({ where: { id } });
    await revoke(id);
  });
}

async function issueTokens(tx: Transaction, sessionId: string, expiresAt: Date): Promise<SessionTokens> {
  const refreshToken = randomSecret("awr_");
  await tx.refreshToken.create({ data: { hash: sha256(refreshToken), sessionId } });
  return { token: await issueToken(tx, { sessionId }, expiresAt), refreshToken };
}
