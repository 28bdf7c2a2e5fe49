import { createSecretKey, hkdfSync, type KeyObject } from "node:crypto";

/** Gives the key for one use. Keys for different uses tell nothing of each other, nor of the secret. */
export type KeyRing = (use: string) => KeyObject;

/** Derives every symmetric key of an installation from its one secret, which is kept outside the databases. */
export function keyRing(secret: string): KeyRing {
  const derived = new Map<string, KeyObject>();
  return (use) => {
    let key = derived.get(use);
    if (!key) {
      key = createSecretKey(Buffer.from(hkdfSync("sha256", secret, "aislewise", use, 32)));
      derived.set(use, key);
    }
    return key;
  };
}
