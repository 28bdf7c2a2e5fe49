import { jwtVerify } from "jose";
import { verifyingKey } from "../../platform/crypto/key-pairs.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { after, epochSeconds, SECOND } from "../../platform/runtime/clock.ts";
import { grantId, PROOF_TYPE } from "./grant.ts";

/** How far a proof's `iat` may be from the server's clock, in either direction. */
const LEEWAY_SECONDS = 120;

/**
 * Verifies a proof for a grant that has already been verified. To prevent replay, the caller must remember the returned
 * `id` until `expiresAt`, and refuse a second use.
 */
export async function verifyProof(
  proof: string,
  grant: { id: string; publicKey: string },
  now: Date,
): Promise<{ id: string; expiresAt: Date }> {
  const { payload } = await jwtVerify(proof, verifyingKey(grant.publicKey), {
    algorithms: ["EdDSA"],
    typ: PROOF_TYPE,
    currentDate: now,
  }).catch(() => {
    throw refuse(`is not a JWS of type ${PROOF_TYPE} by the grant chain's last key`);
  });
  if (payload.grant !== grant.id) throw refuse("names another grant");
  if (payload.iat === undefined || Math.abs(epochSeconds(now) - payload.iat) > LEEWAY_SECONDS) {
    throw refuse(`was not made within ${LEEWAY_SECONDS} seconds of the server's time`);
  }
  return { id: grantId(proof), expiresAt: after(now, (2 * LEEWAY_SECONDS + 1) * SECOND) };
}

function refuse(problem: string): Refusal {
  return new Refusal("GRANT_INVALID", `The proof ${problem}.`, "proof");
}
