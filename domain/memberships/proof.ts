import { type CryptoKey, importJWK, type JWK } from "jose";
import { text } from "../../platform/input/parse.ts";
import { after, epochSeconds, MINUTE } from "../../platform/runtime/clock.ts";
import { issueSdJwt } from "./sd-jwt.ts";

export const MEMBERSHIP_PROOF_TYPE = "dc+sd-jwt";
const PROOF_LIFETIME = 10 * MINUTE;

/** Tier names are lower-cased, so that comparing them ignores case. */
export const tierName = text(60).toLowerCase();

export interface MembershipIssuer {
  issuer: string;
  /** The credential type, as SD-JWT VC names it. */
  vct: string;
  /** Ed25519 or P-256. */
  privateJwk: JWK;
}

export interface MembershipProof {
  proof: string;
  /** The proof's `jti` claim, which is used to withdraw the proof. */
  id: string;
  expiresAt: Date;
}

/**
 * Issues a proof for the owner of `holderKey`. It contains no name or member number, and the owner can hide the tier.
 */
export async function issueMembershipProof(
  { issuer, vct, privateJwk }: MembershipIssuer,
  { holderKey, tier }: { holderKey: JWK; tier?: string | null },
  now: Date = new Date(),
): Promise<MembershipProof> {
  const id = crypto.randomUUID();
  const expiresAt = after(now, PROOF_LIFETIME);
  const key = (await importJWK(privateJwk, privateJwk.kty === "EC" ? "ES256" : "EdDSA")) as CryptoKey;
  const claims = {
    iss: issuer,
    vct,
    jti: id,
    iat: epochSeconds(now),
    exp: epochSeconds(expiresAt),
    cnf: { jwk: holderKey },
  };
  const proof = await issueSdJwt(
    MEMBERSHIP_PROOF_TYPE,
    { ...claims, ...(tier && { tier }) },
    tier ? ["tier"] : [],
    key,
  );
  return { proof, id, expiresAt };
}
