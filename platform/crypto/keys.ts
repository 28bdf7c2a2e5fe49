import { createPrivateKey, createSecretKey, hkdfSync, type KeyObject } from "node:crypto";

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

/** What precedes the 32 bytes of an Ed25519 key in PKCS #8. */
const ED25519_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export interface SigningKey {
  privateKey: KeyObject;
  publicKey: string;
}

/** An Ed25519 key that follows from the secret, so that whoever can write to a database can neither use nor replace it. */
export function signingKey(keys: KeyRing, use: string): SigningKey {
  const key = Buffer.concat([ED25519_PREFIX, keys(use).export()]);
  const privateKey = createPrivateKey({ key, format: "der", type: "pkcs8" });
  return { privateKey, publicKey: privateKey.export({ format: "jwk" }).x ?? "" };
}
