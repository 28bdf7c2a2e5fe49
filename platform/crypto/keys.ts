import { createPrivateKey, createSecretKey, hkdfSync, type KeyObject } from "node:crypto";

/** Returns the key for one use. That key reveals nothing about the keys for other uses, or about the secret. */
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

/** The bytes that come before the 32 bytes of an Ed25519 private key in PKCS #8. */
const ED25519_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export interface SigningKey {
  privateKey: KeyObject;
  publicKey: string;
}

/**
 * Derives an Ed25519 key pair from the installation's secret. The key is never stored, so someone who can write to a
 * database can neither use it nor replace it.
 */
export function signingKey(keys: KeyRing, use: string): SigningKey {
  const key = Buffer.concat([ED25519_PREFIX, keys(use).export()]);
  const privateKey = createPrivateKey({ key, format: "der", type: "pkcs8" });
  return { privateKey, publicKey: privateKey.export({ format: "jwk" }).x ?? "" };
}
