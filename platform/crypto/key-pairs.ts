import { createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import { jwkOf, type PrivateJwk, privateJwk } from "./jwk.ts";
import { sha256 } from "./secrets.ts";
import type { Vault } from "./vault.ts";

export function generateKey(): PrivateJwk {
  return privateJwk.parse(generateKeyPairSync("ed25519").privateKey.export({ format: "jwk" }));
}

/** The JWK thumbprint of a public key, as defined in RFC 7638. */
export function thumbprint(publicKey: string): string {
  return sha256(JSON.stringify({ crv: "Ed25519", kty: "OKP", x: publicKey }));
}

export function verifyingKey(publicKey: string): KeyObject {
  return createPublicKey({ key: jwkOf(publicKey), format: "jwk" });
}

/** Encrypts a private key, so that it can be stored in a database. */
export function sealKey(vault: Vault, key: PrivateJwk): string {
  return vault.seal(JSON.stringify(key), "");
}

export function openKey(vault: Vault, sealed: string): PrivateJwk {
  return privateJwk.parse(JSON.parse(vault.open(sealed, "")));
}
