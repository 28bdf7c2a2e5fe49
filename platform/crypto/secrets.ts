import { createHash, createHmac, type KeyObject, randomBytes, timingSafeEqual } from "node:crypto";

/** 256 random bits, after a prefix that tells people and secret scanners what they have found. */
export function randomSecret(prefix = ""): string {
  return prefix + randomBytes(32).toString("base64url");
}

export function sha256(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}

/** For finding a sealed value by what it holds. Without the key, a guess cannot be checked against it. */
export function keyedHash(key: KeyObject, text: string): string {
  return createHmac("sha256", key).update(text).digest("base64url");
}

/** Compares in a time that does not depend on where the texts differ. */
export function sameSecret(a: string, b: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(a)), Buffer.from(sha256(b)));
}
