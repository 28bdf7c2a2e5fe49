import { sha256 } from "../../../platform/crypto/secrets.ts";
import { forgive, type Rate, spend } from "../../../platform/database/rate-limit.ts";
import type { Runtime } from "../runtime.ts";
import { matchesHash } from "./passwords.ts";

const GUESSES: Rate = { what: "attempts on this account", count: 10, minutes: 15 };
/** Loose, since all the phones on a store's Wi-Fi share one address. */
const FROM_ONE_ADDRESS: Rate = { what: "attempts from this network", count: 120, minutes: 1 };

/** Counts one attempt to sign in or up against the client's address. */
export async function throttleAddress({ db, clock }: Runtime, address: string | undefined): Promise<void> {
  await spend(db, FROM_ONE_ADDRESS, sha256(address ?? ""), clock());
}

/** Checks a password. The attempt is counted first, so guessing in parallel gains nothing; a right one clears the count. */
export async function tryPassword(
  { db, clock }: Runtime,
  email: string,
  password: string,
  hash: string | null | undefined,
): Promise<boolean> {
  const key = sha256(email);
  await spend(db, GUESSES, key, clock());
  const right = await matchesHash(password, hash);
  if (right) await forgive(db, GUESSES, key);
  return right;
}
