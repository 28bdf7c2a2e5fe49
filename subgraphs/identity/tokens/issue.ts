import { randomSecret, sha256 } from "../../../platform/crypto/secrets.ts";
import { after, MINUTE } from "../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../runtime.ts";

export interface IssuedToken {
  value: string;
  expiresAt: Date;
}

export type TokenOwner = { sessionId: string } | { tillId: string } | { grantId: string };

export function defaultTokenExpiry({ clock, settings }: Runtime): Date {
  return after(clock(), settings.tokenMinutes * MINUTE);
}

/** A token is random and carries no data. Only its hash is stored, and its rights are looked up when it is used. */
export async function issueToken(db: Transaction, owner: TokenOwner, expiresAt: Date): Promise<IssuedToken> {
  const value = randomSecret("awt_");
  await db.accessToken.create({ data: { hash: sha256(value), expiresAt, ...owner } });
  return { value, expiresAt };
}

export async function pruneExpired({ db, clock }: Runtime): Promise<void> {
  const where = { expiresAt: { lt: clock() } };
  await db.accessToken.deleteMany({ where });
  await db.session.deleteMany({ where });
  await db.mailedLink.deleteMany({ where });
  await db.usedProof.deleteMany({ where });
}
