import { type KeyRing, signingKey } from "../../platform/crypto/keys.ts";
import type { MembershipIssuer } from "./proof.ts";

/**
 * The issuer of membership proofs that the identity subgraph runs for an organisation. Its key is derived from the
 * installation's secret, so the store subgraph can derive the same key.
 */
export function hostedIssuer(keys: KeyRing, organizationId: string): MembershipIssuer {
  return {
    issuer: `urn:aislewise:issuer:${organizationId}`,
    vct: "urn:aislewise:membership",
    privateJwk: signingKey(keys, `membership issuer/${organizationId}`).privateKey.export({ format: "jwk" }),
  };
}
