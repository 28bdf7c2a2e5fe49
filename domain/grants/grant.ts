// Making grants and proofs needs nothing of Node.js, so the partner's pages do it in the browser with this same code.
import { sha256 } from "@noble/hashes/sha2";
import { base64url, decodeJwt, SignJWT } from "jose";
import { z } from "zod";
import type { Right } from "../../generated/schema/types.ts";
import { type Limits, limitsSchema } from "../../platform/access/limits.ts";
import { jwkOf, type PrivateJwk, publicJwk } from "../../platform/crypto/jwk.ts";
import { epochSeconds } from "../../platform/runtime/clock.ts";

export const GRANT_TYPE = "aislewise-grant+jwt";
export const PROOF_TYPE = "aislewise-proof+jwt";

/** The rights that a grant can carry. No other can reach a partner, whatever is signed. */
export const DELEGABLE_RIGHTS: readonly Right[] = [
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
];

/** Those of the named rights that a grant can carry. */
export function delegable(names: readonly string[]): Right[] {
  return DELEGABLE_RIGHTS.filter((right) => names.includes(right));
}

/** The last second of the year 9999, beyond which dates cannot be written. */
const seconds = z.int().min(0).max(253_402_300_799);

export const grantClaims = z.object({
  /** The holder's name, as its signer knows it. */
  sub: z
    .string()
    .max(120)
    .regex(/^[^\p{Cc}\p{Cs}]+$/u),
  cnf: z.object({ jwk: publicJwk }),
  /** The id of the grant above. The root's grant has none. */
  parent: z.string().optional(),
  /** The contract whose current terms bind this link too. It counts only in the link that the store signs. */
  contract: z.string().optional(),
  /** The holder is the signer's own staff or software. Without it, shoppers' choices treat it as a subcontractor. */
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

/** The hash of `header.payload`. It leaves the signature out, because one signature has several spellings. */
export function grantId(jws: string): string {
  return base64url.encode(sha256(jws.slice(0, jws.lastIndexOf("."))));
}

/** Signs a grant with the last key of `chain`, and returns the chain with it added. No server takes part. */
export async function delegate(chain: readonly string[], key: PrivateJwk, terms: GrantTerms): Promise<string[]> {
  const parent = chain.at(-1);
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
  return [...chain, jws];
}

/** What a grant says, or null when it is none. The signature is not checked. */
export function readGrant(jws: string): GrantClaims | null {
  try {
    return grantClaims.parse(decodeJwt(jws));
  } catch {
    return null;
  }
}

/**
 * Proves that the caller holds the chain's last key. Without it, anyone could drop the last link of their chain and have
 * its parent's rights. It names the grant, so it is good for one chain on one installation.
 */
export function signProof(chain: readonly string[], key: PrivateJwk, now: Date): Promise<string> {
  return new SignJWT({ grant: grantId(chain.at(-1) ?? ""), iat: epochSeconds(now), jti: crypto.randomUUID() })
    .setProtectedHeader({ alg: "EdDSA", typ: PROOF_TYPE })
    .sign({ ...key });
}
