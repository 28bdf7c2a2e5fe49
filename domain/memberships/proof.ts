import { type CryptoKey, importJWK, type JWK } from "jose";
import { text } from "../../platform/input/parse.ts";
import { after, epochSeconds, MINUTE } from "../../platform/runtime/clock.ts";
import { issueSdJwt } from "./sd-jwt.ts";

export const MEMBERSHIP_PROOF_TYPE = "dc+sd-jwt";
const USUAL_LIFETIME = 10 * MINUTE;

/** Tiers are compared whatever their case. */
export const tierName = text(60).toLowerCase();

export interface MembershipIssuer {
  issuer: string;
  vct: string;
  /** Ed25519 or P-256. */
  privateJwk: JWK;
}

export interface MembershipProof {
  proof: string;
  /** Its `jti`, by which it can be withdrawn. */
  id: string;
  expiresAt: Date;
}

/** A proof for whoever holds `holderKey`. It has no name or number, and its holder can withhold the tier. */
export async function issueMembershipProof(
  { issuer, vct, privateJwk }: MembershipIssuer,
  { holderKey, tier }: { holderKey: JWK; tier?: string | null },
  now: Date = new Date(),
): Promise<MembershipProof> {
  const id = crypto.randomUUID();
  const expiresAt = after(now, USUAL_LIFETIME);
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
