import { createHash, createHmac, type KeyObject, randomBytes, timingSafeEqual } from "node:crypto";

/** 256 random bits. The prefix tells people and secret scanners what kind of secret they have found. */
export function randomSecret(prefix = ""): string {
  return prefix + randomBytes(32).toString("base64url");
}

export function sha256(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}

/** A hash for looking up a row by an encrypted value. Without the key, nobody can check a guess against the hash. */
export function keyedHash(key: KeyObject, text: string): string {
  return createHmac("sha256", key).update(text).digest("base64url");
}

/** Compares in a time that does not depend on where the texts differ. */
export function sameSecret(a: string, b: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(a)), Buffer.from(sha256(b)));
}
