import type { KeyObject } from "node:crypto";
import { CompactEncrypt, compactDecrypt, type JWK, jwtVerify, SignJWT } from "jose";
import { z } from "zod";
import { verifyingKey } from "../../platform/crypto/key-pairs.ts";

const TYPE = "aislewise-call+jwt";
const ALGORITHM = "ECDH-ES+A256KW";

/** As a dialler's URL, this names the demo's simulator. */
export const SIMULATED_DIALLER = "simulator";
export const SIMULATOR_PATH = "/demo/dialler";

const call = z.object({
  leaseId: z.string(),
  /** Whom to put the customer through to: the name in the agent's grant. */
  agent: z.string(),
  /** The dialler's view, by data category, such as `PHONE`. */
  data: z.record(z.string(), z.string()),
  obligations: z.array(z.string()),
  retainUntil: z.string(),
  /** What `diallerReport` takes. Only the dialler has it, so an agent cannot claim a connection. */
  token: z.string(),
  /** When the lease ends, in seconds since 1970. */
  exp: z.int(),
});

export type Call = z.infer<typeof call>;

const webhookBody = z.object({ type: z.literal("call.requested"), jwe: z.string() });

/** The body of a dialler's webhook: signed by the chain, then encrypted to the partner. */
export async function sealCall(contents: Call, signingKey: KeyObject, encryptionKey: JWK): Promise<string> {
  const jws = await new SignJWT(contents).setProtectedHeader({ alg: "EdDSA", typ: TYPE }).sign(signingKey);
  return JSON.stringify({ type: "call.requested", jwe: await encryptTo(encryptionKey, jws) });
}

export function encryptTo(key: JWK, text: string): Promise<string> {
  return new CompactEncrypt(Buffer.from(text))
    .setProtectedHeader({ alg: ALGORITHM, enc: "A256GCM", cty: "JWT" })
    .encrypt(key);
}

/** Reads a webhook's parsed body. Throws unless it is for this key, from this chain, and still current. */
export async function openCall(body: unknown, decryptionKey: JWK, privacyKey: string, now?: Date): Promise<Call> {
  const { jwe } = webhookBody.parse(body);
  const { plaintext } = await compactDecrypt(jwe, { ...decryptionKey }, { keyManagementAlgorithms: [ALGORITHM] });
  const options = { algorithms: ["EdDSA"], typ: TYPE, currentDate: now };
  return call.parse((await jwtVerify(plaintext, verifyingKey(privacyKey), options)).payload);
}
