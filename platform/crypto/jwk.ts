// Ed25519 keys as JSON Web Keys (JWK).
import { z } from "zod";

const keyBytes = z
  .string()
  .regex(/^[\w-]{42}[AEIMQUYcgkosw048]$/, "must be the 32 bytes of an Ed25519 key in base64url");

/** A public key as the API sends and stores it: the `x` value of its JWK. */
export const publicKeyText = keyBytes;

export const publicJwk = z.object({ kty: z.literal("OKP"), crv: z.literal("Ed25519"), x: keyBytes });
export const privateJwk = publicJwk.extend({ d: keyBytes });

export type PublicJwk = z.infer<typeof publicJwk>;
export type PrivateJwk = z.infer<typeof privateJwk>;

export function jwkOf(publicKey: string): PublicJwk {
  return { kty: "OKP", crv: "Ed25519", x: publicKey };
}
