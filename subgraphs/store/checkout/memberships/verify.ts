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
/** No proof is taken later than this after its issue, whatever its `exp` says. */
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
/** These count only where the issuer signed them in the clear, as a holder could withhold a disclosure. */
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
const disclosed = z.object({ tier: name.max(60).nullish() });
const binding = z.object({ nonce: z.string(), aud: z.string() });

export interface VerifiedProof {
  organizationId: string;
  jti: string;
  nonce: string;
  tier: string | null;
  expiresAt: Date;
}

const refusal = (code: ErrorCode, message: string): Refusal => new Refusal(code, message, "presentation");

/** Checks all of a presentation but that it is used once. Of what was disclosed, only the tier goes further. */
export async function verifyPresentation(
  runtime: Runtime,
  visitId: string,
  presentation: string,
): Promise<VerifiedProof> {
  const now = runtime.clock();
  if (presentation.length > MAX_CHARACTERS)
    throw refusal("PROOF_INVALID", `A presentation has at most ${MAX_CHARACTERS} characters.`);
  const parts = presentation.split("~");
  const { iss, vct, jti, iat, exp, nbf = iat, status } = claimsIn(parts[0] ?? "");
  const agreement = await agreementFor(runtime.db, iss, vct);
  if (!agreement)
    throw refusal("ISSUER_UNKNOWN", "This chain has no agreement with the proof's issuer for this kind of membership.");
  const { organizationId, publicKey } = agreement;

  const expiresAt = new Date(Math.min(+exp, +after(iat, MAX_AGE)));
  if (expiresAt <= now) throw refusal("PROOF_EXPIRED", "The proof has expired. Fetch a new one.");
  if (Math.max(+iat, +nbf) > +after(now, SKEW_SECONDS * SECOND))
    throw refusal("PROOF_INVALID", "The proof is dated in the future.");
  const { tier = null } = await verifySdJwt(`${parts.slice(0, -1).join("~") || presentation}~`, publicKey, now)
    .then((claims) => disclosed.parse(claims))
    .catch(() => {
      throw refusal("PROOF_INVALID", "The proof, or what it discloses, is not as its issuer signed it.");
    });

  const bound = parts.length > 1 ? readable(() => binding.parse(decodeJwt(parts.at(-1) ?? ""))) : undefined;
  if (!bound) throw refusal("PROOF_NOT_BOUND", "The presentation has no key-binding JWT with a nonce and an audience.");
  if (bound.aud !== audienceOf(runtime))
    throw refusal("PROOF_MISDIRECTED", "The presentation was made for another audience.");
  const nonce = openNonce(runtime, visitId, bound.nonce);
  if (!nonce)
    throw refusal("PROOF_MISDIRECTED", "The nonce is not from this visit, or is too old. Ask for a new challenge.");
  await verifySdJwt(presentation, publicKey, now, { nonce: bound.nonce, audience: bound.aud }).catch(() => {
    throw refusal("PROOF_NOT_BOUND", "The key binding was not made for this proof, with the key that the proof names.");
  });

  // Only now is the URL known to be the issuer's own word.
  if (status) await requireGoodStatus(runtime, status, publicKey);
  return { organizationId, jti, nonce, tier, expiresAt };
}

function claimsIn(jwt: string): z.infer<typeof plainClaims> {
  if (readable(() => decodeProtectedHeader(jwt).typ) !== MEMBERSHIP_PROOF_TYPE)
    throw refusal("PROOF_INVALID", `This is not an SD-JWT of type ${MEMBERSHIP_PROOF_TYPE}.`);
  const { data, error } = plainClaims.safeParse(readable(() => decodeJwt(jwt)) ?? {});
  if (!data)
    throw refusal("PROOF_INVALID", `The proof's claim ${error.issues[0]?.path.join(".")} is missing or malformed.`);
  return data;
}

function readable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
