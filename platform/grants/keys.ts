import { createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";
import { sha256 } from "../crypto/secrets.ts";
import { jwkOf, type PrivateJwk, privateJwk } from "./jwk.ts";

export function generateKey(): PrivateJwk {
  return privateJwk.parse(generateKeyPairSync("ed25519").privateKey.export({ format: "jwk" }));
}

/** The RFC 7638 thumbprint. */
export function thumbprint(publicKey: string): string {
  return sha256(JSON.stringify({ crv: "Ed25519", kty: "OKP", x: publicKey }));
}

export function verifyingKey(publicKey: string): KeyObject {
  return createPublicKey({ key: jwkOf(publicKey), format: "jwk" });
}

/** A private key in the form in which a database may hold it. */
export function sealKey(keys: KeyRing, key: PrivateJwk): string {
  return new Sealer(keys, "private key").seal(JSON.stringify(key), "");
}

/** Null when it was sealed under another secret. */
export function openKey(keys: KeyRing, sealed: string): PrivateJwk | null {
  const json = new Sealer(keys, "private key").open(sealed, "");
  return json === null ? null : privateJwk.parse(JSON.parse(json));
}
