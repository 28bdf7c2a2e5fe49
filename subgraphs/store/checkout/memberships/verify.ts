// Verifies a membership presentation: an SD-JWT from the issuer, followed by a key-binding JWT from the phone.

import { decodeJwt, decodeProtectedHeader } from "jose";
import { z } from "zod";
import { MEMBERSHIP_PROOF_TYPE } from "../../../../domain/memberships/proof.ts";
import { SKEW_SECONDS, verifySdJwt } from "../../../../domain/memberships/sd-jwt.ts";
import type { ErrorCode } from "../../../../generated/schema/types.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, HOUR, SECOND } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { audienceOf, openNonce } from "./challenge.ts";
import { requireGoodStatus, statusClaim } from "./status-list.ts";
import { agreementFor } from "./terms.ts";

const MAX_CHARACTERS = 16_000;
/** A proof is refused this long after it was issued, whatever its `exp` says. */
export const MAX_AGE = HOUR + SKEW_SECONDS * SECOND;

const name = z
  .string()
  .min(1)
  .max(500)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u);
const instant = z
  .number()
  .min(0)
  .max(2 ** 40)
  .transform((seconds) => new Date(seconds * SECOND));
/** These claims must be in the issuer's JWT itself, because the shopper could leave out a selective disclosure. */
const plainClaims = z.object({
  iss: name,
  vct: name,
  jti: name,
  iat: instant,
  exp: instant,
  nbf: instant.optional(),
  cnf: z.object({ jwk: z.object({}) }),
  status: statusClaim.optional(),
});
const disclosedClaims = z.object({ tier: name.max(60).nullish() });
const bindingClaims = z.object({ nonce: z.string(), aud: z.string() });

export interface VerifiedProof {
  organizationId: string;
  jti: string;
  nonce: string;
  tier: string | null;
  expiresAt: Date;
}

const refusal = (code: ErrorCode, message: string): Refusal => new Refusal(code, message, "presentation");

/**
 * Checks everything except single use, which present.ts enforces. Of the disclosed claims, only the tier is returned.
 */
export async function verifyPresentation(
  runtime: Runtime,
  visitId: string,
  presentation: string,
): Promise<VerifiedProof> {
  const now = runtime.clock();
  if (presentation.length > MAX_CHARACTERS)
    throw refusal("PROOF_INVALID", `A presentation has at most ${MAX_CHARACTERS} characters.`);
  const parts = presentation.split("~");
  const { iss, vct, jti, iat, exp, nbf = iat, status } = parseUnverifiedClaims(parts[0] ?? "");
  const agreement = await agreementFor(runtime.db, iss, vct);
  if (!agreement)
    throw refusal(
      "ISSUER_UNKNOWN",
      "This retailer has no agreement with the proof's issuer for this kind of membership.",
    );
  const { organizationId, publicKey } = agreement;

  const expiresAt = new Date(Math.min(+exp, +after(iat, MAX_AGE)));
  if (expiresAt <= now) throw refusal("PROOF_EXPIRED", "The proof has expired. Fetch a new one.");
  if (Math.max(+iat, +nbf) > +after(now, SKEW_SECONDS * SECOND))
    throw refusal("PROOF_INVALID", "The proof is dated in the future.");
  const withoutKeyBinding = `${parts.slice(0, -1).join("~") || presentation}~`;
  const { tier = null } = await verifySdJwt(withoutKeyBinding, publicKey, now)
    .then((claims) => disclosedClaims.parse(claims))
    .catch(() => {
      throw refusal("PROOF_INVALID", "The proof, or what it discloses, is not as its issuer signed it.");
    });

  const keyBinding =
    parts.length > 1 ? undefinedOnError(() => bindingClaims.parse(decodeJwt(parts.at(-1) ?? ""))) : undefined;
  if (!keyBinding)
    throw refusal("PROOF_NOT_BOUND", "The presentation has no key-binding JWT with a nonce and an audience.");
  if (keyBinding.aud !== audienceOf(runtime))
    throw refusal("PROOF_MISDIRECTED", "The presentation was made for another audience.");
  const nonce = openNonce(runtime, visitId, keyBinding.nonce);
  if (!nonce)
    throw refusal("PROOF_MISDIRECTED", "The nonce is not from this visit, or is too old. Ask for a new challenge.");
  await verifySdJwt(presentation, publicKey, now, { nonce: keyBinding.nonce, audience: keyBinding.aud }).catch(() => {
    throw refusal("PROOF_NOT_BOUND", "The key binding was not made for this proof, with the key that the proof names.");
  });

  // Fetch the status list last, when the signature has proved that its URL comes from the issuer.
  if (status) await requireGoodStatus(runtime, status, publicKey);
  return { organizationId, jti, nonce, tier, expiresAt };
}

function parseUnverifiedClaims(jwt: string): z.infer<typeof plainClaims> {
  if (undefinedOnError(() => decodeProtectedHeader(jwt).typ) !== MEMBERSHIP_PROOF_TYPE)
    throw refusal("PROOF_INVALID", `This is not an SD-JWT of type ${MEMBERSHIP_PROOF_TYPE}.`);
  const { data, error } = plainClaims.safeParse(undefinedOnError(() => decodeJwt(jwt)) ?? {});
  if (!data)
    throw refusal("PROOF_INVALID", `The proof's claim ${error.issues[0]?.path.join(".")} is missing or malformed.`);
  return data;
}

function undefinedOnError<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
