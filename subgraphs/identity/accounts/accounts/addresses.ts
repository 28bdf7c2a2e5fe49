// An address is stored sealed, beside a keyed hash by which it is found.
import type { Account } from "../../../../generated/prisma/identity/client.ts";
import { keyedHash } from "../../../../platform/crypto/secrets.ts";
import type { Runtime } from "../../runtime.ts";

export interface StoredAddress {
  emailHash: string;
  sealedEmail: string;
}

export function addressHash({ keys }: Runtime, email: string): string {
  return keyedHash(keys("account address"), email.trim().toLowerCase());
}

export function storedAddress(runtime: Runtime, email: string): StoredAddress {
  const emailHash = addressHash(runtime, email);
  return { emailHash, sealedEmail: runtime.vault.seal(email.trim().toLowerCase(), emailHash) };
}

/** Null for a guest. */
export function addressOf({ vault }: Runtime, { emailHash, sealedEmail }: Account): string | null {
  return emailHash && sealedEmail && vault.open(sealedEmail, emailHash);
}
