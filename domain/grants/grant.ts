// Signs and reads grants. The partner's pages run this code in the browser, so it must not depend on Node.js.
import { sha256 } from "@noble/hashes/sha2";
import { base64url, decodeJwt, SignJWT } from "jose";
import { z } from "zod";
import type { Right } from "../../generated/schema/types.ts";
import { type Limits, limitsSchema } from "../../platform/access/limits.ts";
import { jwkOf, type PrivateJwk, publicJwk } from "../../platform/crypto/jwk.ts";
import { epochSeconds } from "../../platform/runtime/clock.ts";

export const GRANT_TYPE = "aislewise-grant+jwt";
export const PROOF_TYPE = "aislewise-proof+jwt";

/** The rights that a grant can carry. A partner never gets any other right, even if a signed grant names it. */
export const DELEGABLE_RIGHTS = [
  "INTENTS_READ",
  "OFFERS_PUBLISH",
  "PROFILES_READ",
  "CONTENT_MANAGE",
  "BRAND_CAMPAIGNS_MANAGE",
  "WORK_MANAGE",
  "WORK_PERFORM",
  "MEMBERS_MANAGE",
  "USER_MODELS_SHARE",
  "WALLETS_USE",
] as const satisfies Right[];

export type DelegableRight = (typeof DELEGABLE_RIGHTS)[number];

/** Keeps only the names that are delegable rights. */
export function delegable(names: readonly string[]): Right[] {
  return DELEGABLE_RIGHTS.filter((right) => names.includes(right));
}

/** Seconds since 1970, up to the end of the year 9999. Later dates cannot be written with a four-digit year. */
const seconds = z.int().min(0).max(253_402_300_799);

export const grantClaims = z.object({
  /** The holder's name, as chosen by the signer. */
  sub: z
    .string()
    .max(120)
    .regex(/^[^\p{Cc}\p{Cs}]+$/u),
  cnf: z.object({ jwk: publicJwk }),
  /** The id of the parent grant. The grant that the root key signs has no parent. */
  parent: z.string().optional(),
  /** The contract whose current terms also limit this grant. It is used only in the grant that the store signs. */
  contract: z.string().optional(),
  /**
   * True if the holder is the signer's own staff or software. Otherwise, shoppers' consent choices treat the holder as
   * a subcontractor.
   */
  inHouse: z.boolean().optional(),
  rights: z.array(z.string()),
  limits: limitsSchema.default({}),
  nbf: seconds.optional(),
  exp: seconds,
});

export type GrantClaims = z.infer<typeof grantClaims>;

export interface GrantTerms {
  holder: string;
  /** The holder's public key. */
  publicKey: string;
  rights: readonly Right[];
  limits?: Limits;
  expiresAt: Date;
  contractId?: string;
  inHouse?: boolean;
}

/** The hash of `header.payload`. The signature is left out, because one signature has several valid encodings. */
export function grantId(jws: string): string {
  return base64url.encode(sha256(jws.slice(0, jws.lastIndexOf("."))));
}

/**
 * Signs a new grant, and returns the grant chain with that grant appended. `key` must be the private key of the last
 * holder in the grant chain. No server is contacted.
 */
export async function delegate(grantChain: readonly string[], key: PrivateJwk, terms: GrantTerms): Promise<string[]> {
  const parent = grantChain.at(-1);
  const jws = await new SignJWT({
    sub: terms.holder,
    cnf: { jwk: jwkOf(terms.publicKey) },
    parent: parent && grantId(parent),
    contract: terms.contractId,
    inHouse: terms.inHouse || undefined,
    rights: [...terms.rights],
    limits: terms.limits ?? {},
    exp: epochSeconds(terms.expiresAt),
    jti: crypto.randomUUID(),
  })
    .setProtectedHeader({ alg: "EdDSA", typ: GRANT_TYPE })
    .sign({ ...key });
  return [...grantChain, jws];
}

/** The claims of a grant, or null if `jws` is not a grant. The signature is not checked. */
export function readGrant(jws: string): GrantClaims | null {
  try {
    return grantClaims.parse(decodeJwt(jws));
  } catch {
    return null;
  }
}

/**
 * Signs a proof that the caller holds the key of the last grant. Without this proof, a holder could remove their own
 * grant from the grant chain and use the parent's rights. The proof names the grant, so it is valid for only one grant
 * chain on one installation.
 */
export function signProof(grantChain: readonly string[], key: PrivateJwk, now: Date): Promise<string> {
  return new SignJWT({ grant: grantId(grantChain.at(-1) ?? ""), iat: epochSeconds(now), jti: crypto.randomUUID() })
    .setProtectedHeader({ alg: "EdDSA", typ: PROOF_TYPE })
    .sign({ ...key });
}
