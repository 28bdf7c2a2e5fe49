import { type KeyRing, signingKey } from "../../platform/crypto/keys.ts";
import type { MembershipIssuer } from "./proof.ts";

/** The issuer that the identity subgraph runs for an organisation. Its key follows from the secret, so the store knows it too. */
export function hostedIssuer(keys: KeyRing, organizationId: string): MembershipIssuer {
  return {
    issuer: `urn:aislewise:issuer:${organizationId}`,
    vct: "urn:aislewise:membership",
    privateJwk: signingKey(keys, `membership issuer/${organizationId}`).privateKey.export({ format: "jwk" }),
  };
}
