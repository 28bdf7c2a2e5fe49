// Selective-disclosure JWTs (SD-JWT). The phone runs this code too, so it must not depend on Node.js.
import { sha256, sha384, sha512 } from "@noble/hashes/sha2";
import { type Hasher, SDJwtInstance, type Signer } from "@sd-jwt/core";
import { base64url, type CryptoKey, compactVerify, type JWK } from "jose";
import { z } from "zod";
import { epochSeconds } from "../../platform/runtime/clock.ts";

export const PROOF_ALGORITHMS = ["EdDSA", "ES256"];
/** How far another party's clock may be ahead of ours. */
export const SKEW_SECONDS = 60;

const coordinate = z.string().regex(/^[\w-]{43}$/);

/** A public key for one of `PROOF_ALGORITHMS`. Parsing drops all other members of the JWK. */
export const signatureKey = z.union(
  [
    z.object({ kty: z.literal("OKP"), crv: z.literal("Ed25519"), x: coordinate }),
    z.object({ kty: z.literal("EC"), crv: z.literal("P-256"), x: coordinate, y: coordinate }),
  ],
  "must be an Ed25519 or P-256 public key as a JWK",
);

/** A `signatureKey` as JSON text in an input. A private key is refused. */
export const signatureKeyText = z.string().transform((text, context) => {
  try {
    const jwk = JSON.parse(text) as object;
    if (!("d" in jwk)) return signatureKey.parse(jwk);
  } catch {}
  context.addIssue("must be the public half of an Ed25519 or P-256 key, as a JWK");
  return z.NEVER;
});

/** The values that the holder must sign in a key-binding JWT. */
export interface Challenge {
  nonce: string;
  audience: string;
}

type Claims = Record<string, unknown>;

const HASHES: Record<string, typeof sha256> = { "sha-256": sha256, "sha-384": sha384, "sha-512": sha512 };

const hasher: Hasher = (data, algorithm) => {
  const hash = HASHES[algorithm];
  if (!hash) throw new Error(`The hash ${algorithm} is not supported.`);
  return hash(typeof data === "string" ? data : new Uint8Array(data));
};

/** Signs `claims`. The holder can later hide the claims that are named in `disclosable`. */
export function issueSdJwt(typ: string, claims: Claims, disclosable: string[], key: CryptoKey): Promise<string> {
  const saltGenerator = (): string => base64url.encode(crypto.getRandomValues(new Uint8Array(16)));
  const issuer = new SDJwtInstance<Claims>({ hasher, saltGenerator, signer: signerOf(key), signAlg: algorithmOf(key) });
  return issuer.issue(claims, { _sd: disclosable } as Parameters<typeof issuer.issue>[1], { header: { typ } });
}

/** Discloses only the named claims, and binds the result to a challenge. */
export function presentSdJwt(
  token: string,
  disclosed: string[],
  key: CryptoKey,
  { nonce, audience }: Challenge,
  now: Date,
): Promise<string> {
  const holder = new SDJwtInstance<Claims>({ hasher, kbSigner: signerOf(key), kbSignAlg: algorithmOf(key) });
  const frame = Object.fromEntries(disclosed.map((name) => [name, true]));
  return holder.present(token, frame, { kb: { payload: { nonce, aud: audience, iat: epochSeconds(now) } } });
}

/** Returns the claims without verifying anything. Use it only to let a holder read their own token. */
export async function readSdJwt(token: string): Promise<unknown> {
  return new SDJwtInstance<Claims>({ hasher }).getClaims(token);
}

/**
 * Verifies the issuer's signature, the disclosures and the dates, and returns the claims. If there is a challenge, it
 * also verifies the key binding.
 */
export async function verifySdJwt(token: string, issuerKey: JWK, now: Date, challenge?: Challenge): Promise<unknown> {
  // With an empty nonce, the library would skip the check of the key binding.
  if (challenge && !challenge.nonce) throw new Error("The nonce is empty.");
  const verifier = new SDJwtInstance<Claims>({
    hasher,
    verifier: (data, signature) => isSignedBy(issuerKey, data, signature),
    kbVerifier: (data, signature, { cnf }) => isSignedBy(signatureKey.parse(cnf?.jwk), data, signature),
  });
  const { payload } = await verifier.verify(token, {
    currentDate: epochSeconds(now),
    skewSeconds: SKEW_SECONDS,
    keyBindingNonce: challenge?.nonce,
    expectedKeyBindingAudience: challenge?.audience,
  });
  return payload;
}

function isSignedBy(key: JWK, data: string, signature: string): Promise<boolean> {
  return compactVerify(`${data}.${signature}`, { ...key }, { algorithms: PROOF_ALGORITHMS }).then(
    () => true,
    () => false,
  );
}

function algorithmOf({ algorithm }: CryptoKey): string {
  return algorithm.name === "ECDSA" ? "ES256" : "EdDSA";
}

function signerOf(key: CryptoKey): Signer {
  const algorithm = { name: key.algorithm.name, hash: "SHA-256" };
  return async (data) =>
    base64url.encode(new Uint8Array(await crypto.subtle.sign(algorithm, key, new TextEncoder().encode(data))));
}
