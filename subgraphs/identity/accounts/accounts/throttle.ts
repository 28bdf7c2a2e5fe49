import { keyedHash } from "../../../../platform/crypto/secrets.ts";
import { type Rate, resetRateLimit, spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { matchesHash } from "./passwords.ts";

const PASSWORD_ATTEMPT_RATE: Rate = { what: "attempts on this account", count: 10, minutes: 15 };
/** The limit is high, because all the phones on a store's Wi-Fi share one IP address. */
const CLIENT_ATTEMPT_RATE: Rate = { what: "attempts from this network", count: 120, minutes: 1 };

/** Counts one attempt to sign in or sign up against the client's IP address. */
export async function throttleClient({ db, keys, clock }: Runtime, clientAddress: string | undefined): Promise<void> {
  await spendRateLimit(db, CLIENT_ATTEMPT_RATE, keyedHash(keys("client address"), clientAddress ?? ""), clock());
}

/**
 * Checks a password. The attempt is counted before the check, so guessing in parallel gains nothing. A correct password
 * resets the count.
 */
export async function tryPassword(
  { db, clock }: Runtime,
  key: string,
  password: string,
  hash: string | null | undefined,
): Promise<boolean> {
  await spendRateLimit(db, PASSWORD_ATTEMPT_RATE, key, clock());
  const isCorrect = await matchesHash(password, hash);
  if (isCorrect) await resetPasswordAttempts(db, key);
  return isCorrect;
}

export function resetPasswordAttempts(db: Transaction, key: string): Promise<void> {
  return resetRateLimit(db, PASSWORD_ATTEMPT_RATE, key);
}
