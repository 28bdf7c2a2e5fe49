// Signing needs nothing of Node.js, so the partner's pages do it in the browser with this same code.
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { z } from "zod";
import type { PrivateJwk } from "../../platform/crypto/jwk.ts";

export const AGREEMENT_TYPE = "aislewise-agreement+jwt";

/** A public key that calls can be encrypted to. Other members, such as a private `d`, are left out. */
export const encryptionKey = z.union(
  [
    z.object({ kty: z.literal("OKP"), crv: z.literal("X25519"), x: z.base64url() }),
    z.object({ kty: z.literal("EC"), crv: z.literal("P-256"), x: z.base64url(), y: z.base64url() }),
  ],
  "must be an X25519 or P-256 key in JWK form",
);

export const acceptance = z.object({
  /** `ServiceAgreement.text`, as it is. */
  text: z.string(),
  encryptionKey,
  /** Where calls are posted. Work without a dialler needs none. */
  diallerUrl: z.string().nullish(),
});

export type Acceptance = z.infer<typeof acceptance>;

/** The partner's signature on the terms that the chain proposed, and on where its dialler is. */
export function signAgreement(accepted: Acceptance, key: PrivateJwk): Promise<string> {
  return new SignJWT(acceptance.parse(accepted))
    .setProtectedHeader({ alg: "EdDSA", typ: AGREEMENT_TYPE })
    .sign({ ...key });
}

/** The private half stays with the partner's dialler. Given as `encryptionKey`, only its public half is signed and sent. */
export const decryptionKey = z.intersection(encryptionKey, z.object({ d: z.base64url() }));

export async function generateEncryptionKey(): Promise<z.infer<typeof decryptionKey>> {
  const { privateKey } = await generateKeyPair("ECDH-ES+A256KW", { crv: "P-256", extractable: true });
  return decryptionKey.parse(await exportJWK(privateKey));
}
