import type { KeyObject } from "node:crypto";
import { jwtVerify, SignJWT } from "jose";
import { z } from "zod";
import { epochSeconds } from "../../runtime/clock.ts";
import { verifyingKey } from "../key-pairs.ts";
import type { TreeHead } from "./verify.ts";

const TYPE = "aislewise-checkpoint+jwt";
const claims = z.object({ size: z.int().min(0), root: z.base64() });

/** Signs a checkpoint: the retailer's statement of the size and the root hash of its audit log. */
export function signCheckpoint({ size, root }: TreeHead, key: KeyObject, now: Date): Promise<string> {
  return new SignJWT({ size, root: root.toString("base64"), iat: epochSeconds(now) })
    .setProtectedHeader({ alg: "EdDSA", typ: TYPE })
    .sign(key);
}

/** Returns null unless `jws` is a checkpoint that was signed with this key. */
export async function openCheckpoint(jws: string, publicKey: string): Promise<TreeHead | null> {
  try {
    const { payload } = await jwtVerify(jws, verifyingKey(publicKey), { algorithms: ["EdDSA"], typ: TYPE });
    const { size, root } = claims.parse(payload);
    return { size, root: Buffer.from(root, "base64") };
  } catch {
    return null;
  }
}
