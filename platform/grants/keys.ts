import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import { z } from "zod";
import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";
import { sha256 } from "../crypto/secrets.ts";

const keyBytes = z
  .string()
  .regex(/^[\w-]{42}[AEIMQUYcgkosw048]$/, "must be the 32 bytes of an Ed25519 key in base64url");

/** A public key travels as the `x` of its JWK. */
export const publicKeyText = keyBytes;

export const publicJwk = z.object({ kty: z.literal("OKP"), crv: z.literal("Ed25519"), x: keyBytes });
export const privateJwk = publicJwk.extend({ d: keyBytes });

export type PublicJwk = z.infer<typeof publicJwk>;
export type PrivateJwk = z.infer<typeof privateJwk>;

export function generateKey(): PrivateJwk {
  return privateJwk.parse(generateKeyPairSync("ed25519").privateKey.export({ format: "jwk" }));
}

export function jwkOf(publicKey: string): PublicJwk {
  return { kty: "OKP", crv: "Ed25519", x: publicKey };
}

/** The RFC 7638 thumbprint. */
export function thumbprint(publicKey: string): string {
  return sha256(JSON.stringify({ crv: "Ed25519", kty: "OKP", x: publicKey }));
}

export function signingKey(key: PrivateJwk): KeyObject {
  return createPrivateKey({ key, format: "jwk" });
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
