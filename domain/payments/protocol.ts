// The messages between a store and a bank. docs/payments.md is their specification.
import { type JWTPayload, jwtVerify, type KeyObject, SignJWT } from "jose";
import { z } from "zod";
import { jwkOf } from "../../platform/crypto/jwk.ts";

export const MESSAGE_TYPES = {
  request: "aislewise-bank-request+jwt",
  answer: "aislewise-bank-answer+jwt",
  enrolment: "aislewise-enrolment+jwt",
  instruction: "aislewise-instruction+jwt",
} as const;

export const MAX_ENVELOPE_CHARACTERS = 4000;

const amount = z.object({ minor: z.int().positive(), currency: z.string() });
const id = z.string().min(1).max(100);
const envelope = z.string().max(MAX_ENVELOPE_CHARACTERS);

export const bankRequest = z.discriminatedUnion("action", [
  z.object({ action: z.literal("key"), id }),
  z.object({ action: z.literal("enrol"), id, envelope }),
  z.object({ action: z.literal("pay"), id, amount, basket: z.string(), envelope }),
  z.object({ action: z.literal("inquire"), id }),
  z.object({ action: z.literal("refund"), id, paymentId: id, amount }),
]);

export type BankRequest = z.infer<typeof bankRequest>;

/**
 * The reasons why a bank declines, with the message for the shopper. The store keeps only the code, so text from a bank
 * can never put an account number into the store's data.
 */
export const DECLINES = {
  UNREADABLE: "The bank could not read or verify what the phone sent. Link your account again.",
  MISMATCH: "What the store asked for is not what you signed, so the bank declined it.",
  EXPIRED: "The instruction reached the bank too late.",
  INSUFFICIENT_FUNDS: "There is not enough in the account.",
  WRONG_CURRENCY: "The account is in another currency.",
  NOT_RECEIVED: "The instruction never reached the bank.",
  WRONG_CREDENTIALS: "The account number or the PIN is wrong, or the account is locked.",
  NOT_REFUNDABLE: "That is more than is left of the payment.",
} as const;

export type Decline = keyof typeof DECLINES;

export const bankAnswer = z.object({
  id,
  /** Null if the request succeeded. */
  declined: z.enum(Object.keys(DECLINES) as Decline[]).nullable(),
  amount: amount.optional(),
  encryptionKey: z.object({ kty: z.literal("EC"), crv: z.literal("P-256"), x: z.string(), y: z.string() }).optional(),
});

export type BankAnswer = z.infer<typeof bankAnswer>;

/** The payment instruction that the phone signs. It is encrypted, so only the bank can read it. */
export const instruction = z.object({
  id,
  account: z.string(),
  payee: z.string(),
  amount,
  basket: z.string(),
  exp: z.int(),
});
export const enrolment = z.object({ account: z.string(), pin: z.string() });

export function signMessage(kind: "request" | "answer", claims: JWTPayload, key: KeyObject): Promise<string> {
  return new SignJWT(claims).setProtectedHeader({ alg: "EdDSA", typ: MESSAGE_TYPES[kind] }).sign(key);
}

export async function verifyMessage(
  kind: "request" | "answer",
  jws: string,
  publicKey: string,
  audience: string,
): Promise<JWTPayload> {
  return (await jwtVerify(jws, jwkOf(publicKey), { algorithms: ["EdDSA"], typ: MESSAGE_TYPES[kind], audience }))
    .payload;
}
