import { randomInt } from "node:crypto";

/** Crockford's base 32. It leaves out the letters that are easily mistaken for other characters. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/** A code for people to read and type. Each character is five random bits. */
export function randomCode(length: number): string {
  return Array.from({ length }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
}

/**
 * Turns a typed code back into the form in which it was issued. Accepts groups, lower case, O for 0, and I or L for 1.
 */
export function normalizeCode(typed: string): string {
  return typed.toUpperCase().replace(/[\s-]/g, "").replaceAll("O", "0").replace(/[IL]/g, "1");
}
