// Signs a service agreement. The partner's pages run this code in the browser, so it must not depend on Node.js.
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { z } from "zod";
import type { PrivateJwk } from "../../platform/crypto/jwk.ts";

export const AGREEMENT_TYPE = "aislewise-agreement+jwt";

/** The public key that calls are encrypted to. Parsing drops all other members, such as the private `d`. */
export const encryptionKey = z.union(
  [
    z.object({ kty: z.literal("OKP"), crv: z.literal("X25519"), x: z.base64url() }),
    z.object({ kty: z.literal("EC"), crv: z.literal("P-256"), x: z.base64url(), y: z.base64url() }),
  ],
  "must be an X25519 or P-256 key in JWK form",
);

export const acceptance = z.object({
  /** An exact copy of `ServiceAgreement.text`. */
  text: z.string(),
  encryptionKey,
  /** The URL that calls are posted to. Leave it out for work that uses no dialler. */
  diallerUrl: z.string().nullish(),
});

export type Acceptance = z.infer<typeof acceptance>;

/** Signs, as the partner, the terms that the retailer proposed, together with the dialler's URL and public key. */
export function signAgreement(accepted: Acceptance, key: PrivateJwk): Promise<string> {
  return new SignJWT(acceptance.parse(accepted))
    .setProtectedHeader({ alg: "EdDSA", typ: AGREEMENT_TYPE })
    .sign({ ...key });
}

/**
 * The dialler's private key. It is safe to pass it to `signAgreement` as `encryptionKey`, because only the public part
 * is signed and sent.
 */
export const decryptionKey = z.intersection(encryptionKey, z.object({ d: z.base64url() }));

export async function generateEncryptionKey(): Promise<z.infer<typeof decryptionKey>> {
  const { privateKey } = await generateKeyPair("ECDH-ES+A256KW", { crv: "P-256", extractable: true });
  return decryptionKey.parse(await exportJWK(privateKey));
}
