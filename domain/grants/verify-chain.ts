import { compactVerify, decodeJwt } from "jose";
import type { Right } from "../../generated/schema/types.ts";
import type { Limits } from "../../platform/access/limits.ts";
import { thumbprint, verifyingKey } from "../../platform/crypto/key-pairs.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { epochSeconds, SECOND } from "../../platform/runtime/clock.ts";
import { DELEGABLE_RIGHTS, GRANT_TYPE, type GrantClaims, grantClaims, grantId } from "./grant.ts";

const MAX_CHAIN_LENGTH = 10;
const MAX_GRANT_CHARACTERS = 32_000;

export interface Link {
  id: string;
  jws: string;
  claims: GrantClaims;
}

/**
 * Checks that each grant was signed by the holder of the previous grant, starting from the root key, and that every
 * grant is valid at `now`. It does not check whether a grant has been revoked.
 */
export async function verifyGrantChain(
  grantChain: readonly string[],
  rootPublicKey: string,
  now: Date,
): Promise<Link[]> {
  if (grantChain.length > MAX_CHAIN_LENGTH) {
    throw new Refusal("GRANT_INVALID", `A grant chain has at most ${MAX_CHAIN_LENGTH} links.`, "chain");
  }
  const links: Link[] = [];
  for (const [index, jws] of grantChain.entries()) {
    const refuse = (problem: string): Refusal =>
      new Refusal("GRANT_INVALID", `Link ${index + 1} of the grant chain ${problem}.`, "chain", index);
    const parent = links.at(-1);

    if (jws.length > MAX_GRANT_CHARACTERS) throw refuse(`is longer than ${MAX_GRANT_CHARACTERS} characters`);
    const payload = await signedPayload(jws, parent?.claims.cnf.jwk.x ?? rootPublicKey);
    if (!payload)
      throw refuse(`is not a grant signed by ${parent ? "the holder above it" : "this retailer's root key"}`);

    const parsed = grantClaims.safeParse(payload);
    if (!parsed.success) {
      const [issue] = parsed.error.issues;
      throw refuse(`has a claim that is not understood (${issue?.path.join(".")}: ${issue?.message})`);
    }
    const claims = parsed.data;
    if (claims.parent !== parent?.id) throw refuse("was delegated from another grant than the one above it");
    if (claims.exp <= epochSeconds(now)) throw refuse("has expired");
    if ((claims.nbf ?? 0) > epochSeconds(now)) throw refuse("is not valid yet");
    if (grantChain.length - 1 - index > (claims.limits.depth ?? MAX_CHAIN_LENGTH)) {
      throw refuse("does not allow so many links below it");
    }
    links.push({ id: grantId(jws), jws, claims });
  }
  return links;
}

async function signedPayload(jws: string, publicKey: string): Promise<object | null> {
  try {
    const { protectedHeader } = await compactVerify(jws, verifyingKey(publicKey), { algorithms: ["EdDSA"] });
    return protectedHeader.typ === GRANT_TYPE ? decodeJwt(jws) : null;
  } catch {
    return null;
  }
}

export interface Effect {
  rights: Right[];
  limits: Limits[];
  expiresAt: Date;
}

/** What a grant chain allows: the rights that every grant names, under all their limits, until the first expiry. */
export function effectOf(links: readonly Pick<GrantClaims, "rights" | "limits" | "exp">[]): Effect {
  return {
    rights: DELEGABLE_RIGHTS.filter((right) => links.every((link) => link.rights.includes(right))),
    limits: links.map((link) => link.limits),
    expiresAt: new Date(Math.min(...links.map((link) => link.exp)) * SECOND),
  };
}

/**
 * The id of the last holder in a partner's grant chain. Pseudonyms, offers and campaigns belong to this id. It stays
 * the same when a grant is renewed: it is the organisation's id for the partner itself, and includes the thumbprint of
 * the holder's key for anyone below.
 */
export function holderId(organizationId: string, partnerLinks: readonly GrantClaims[]): string {
  const [, ...delegated] = partnerLinks;
  const last = delegated.at(-1);
  return last ? `${organizationId}/${thumbprint(last.cnf.jwk.x)}` : organizationId;
}
