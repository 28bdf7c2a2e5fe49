// The encrypted message in which the retailer asks a partner's dialler to phone a customer.
import type { KeyObject } from "node:crypto";
import { CompactEncrypt, compactDecrypt, type JWK, jwtVerify, SignJWT } from "jose";
import { z } from "zod";
import { verifyingKey } from "../../platform/crypto/key-pairs.ts";

const TYPE = "aislewise-call+jwt";
const ALGORITHM = "ECDH-ES+A256KW";

/** The dialler URL that selects the demo's simulator. */
export const SIMULATED_DIALLER = "simulator";
export const SIMULATOR_PATH = "/demo/dialler";

const callSchema = z.object({
  leaseId: z.string(),
  /** The call agent to connect the customer to, by the name in the call agent's grant. */
  agent: z.string(),
  /** The customer's data that the dialler may see, by data category, such as `PHONE`. */
  data: z.record(z.string(), z.string()),
  obligations: z.array(z.string()),
  retainUntil: z.string(),
  /** The token for `diallerReport`. Only the dialler has it, so a call agent cannot claim that a call connected. */
  token: z.string(),
  /** When the lease ends, in seconds since 1970. */
  exp: z.int(),
});

export type Call = z.infer<typeof callSchema>;

const webhookBody = z.object({ type: z.literal("call.requested"), jwe: z.string() });

/** Builds the body of a dialler's webhook. The call is signed by the retailer, then encrypted to the partner. */
export async function sealCall(contents: Call, signingKey: KeyObject, encryptionKey: JWK): Promise<string> {
  const jws = await new SignJWT(contents).setProtectedHeader({ alg: "EdDSA", typ: TYPE }).sign(signingKey);
  return JSON.stringify({ type: "call.requested", jwe: await encryptTo(encryptionKey, jws) });
}

export function encryptTo(key: JWK, text: string): Promise<string> {
  return new CompactEncrypt(Buffer.from(text))
    .setProtectedHeader({ alg: ALGORITHM, enc: "A256GCM", cty: "JWT" })
    .encrypt(key);
}

/**
 * Reads a webhook's parsed body. Throws unless the call was encrypted to `decryptionKey`, was signed with the
 * retailer's `privacyKey`, and has not expired.
 */
export async function openCall(body: unknown, decryptionKey: JWK, privacyKey: string, now?: Date): Promise<Call> {
  const { jwe } = webhookBody.parse(body);
  const { plaintext } = await compactDecrypt(jwe, { ...decryptionKey }, { keyManagementAlgorithms: [ALGORITHM] });
  const options = { algorithms: ["EdDSA"], typ: TYPE, currentDate: now };
  return callSchema.parse((await jwtVerify(plaintext, verifyingKey(privacyKey), options)).payload);
}
