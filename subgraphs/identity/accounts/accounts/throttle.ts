import { keyedHash } from "../../../../platform/crypto/secrets.ts";
import { type Rate, resetRateLimit, spend } from "../../../../platform/database/rate-limit.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { matchesHash } from "./passwords.ts";

const GUESSES: Rate = { what: "attempts on this account", count: 10, minutes: 15 };
/** Loose, since all the phones on a store's Wi-Fi share one address. */
const FROM_ONE_ADDRESS: Rate = { what: "attempts from this network", count: 120, minutes: 1 };

/** Counts one attempt to sign in or up against the client's address. */
export async function throttleAddress({ db, keys, clock }: Runtime, address: string | undefined): Promise<void> {
  await spend(db, FROM_ONE_ADDRESS, keyedHash(keys("client address"), address ?? ""), clock());
}

/** Checks a password. The attempt is counted first, so guessing in parallel gains nothing; a right one clears the count. */
export async function tryPassword(
  { db, clock }: Runtime,
  key: string,
  password: string,
  hash: string | null | undefined,
): Promise<boolean> {
  await spend(db, GUESSES, key, clock());
  const right = await matchesHash(password, hash);
  if (right) await forgiveGuesses(db, key);
  return right;
}

export function forgiveGuesses(db: Transaction, key: string): Promise<void> {
  return resetRateLimit(db, GUESSES, key);
}
