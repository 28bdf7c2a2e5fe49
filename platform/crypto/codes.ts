import { randomInt } from "node:crypto";

/** Crockford's base 32, which leaves out the letters that are mistaken for others. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/** A code for people to read and type. Each character is five random bits. */
export function randomCode(length: number): string {
  return Array.from({ length }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
}

/** A code as it was issued, from one that was typed in groups, in lower case, or with O for 0. */
export function readCode(typed: string): string {
  return typed.toUpperCase().replace(/[\s-]/g, "").replaceAll("O", "0").replace(/[IL]/g, "1");
}
