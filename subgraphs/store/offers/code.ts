import { randomInt } from "node:crypto";

/** Crockford's base 32, which leaves out the letters that are mistaken for others. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
/** 100 random bits. */
const LENGTH = 20;

export function newOfferCode(): string {
  return Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
}

/** A code as it was issued, from one that a cashier typed in groups, in lower case, or with O for 0. */
export function readOfferCode(typed: string): string {
  return typed.toUpperCase().replace(/[\s-]/g, "").replaceAll("O", "0").replace(/[IL]/g, "1");
}
