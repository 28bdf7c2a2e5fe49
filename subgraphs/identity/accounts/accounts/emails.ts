// An e-mail address is stored encrypted, together with a keyed hash for looking it up.
import type { Account } from "../../../../generated/prisma/identity/client.ts";
import { keyedHash } from "../../../../platform/crypto/secrets.ts";
import type { Runtime } from "../../runtime.ts";

export interface StoredEmail {
  emailHash: string;
  sealedEmail: string;
}

export function hashEmail({ keys }: Runtime, email: string): string {
  return keyedHash(keys("account address"), email.trim().toLowerCase());
}

export function storedEmail(runtime: Runtime, email: string): StoredEmail {
  const emailHash = hashEmail(runtime, email);
  return { emailHash, sealedEmail: runtime.vault.seal(email.trim().toLowerCase(), emailHash) };
}

/** Null for a guest. */
export function emailOf({ vault }: Runtime, { emailHash, sealedEmail }: Account): string | null {
  return emailHash && sealedEmail && vault.open(sealedEmail, emailHash);
}
