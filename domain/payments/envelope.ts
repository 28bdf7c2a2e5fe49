// The phone's side of a payment. Each message is signed (JWS) and then encrypted to the bank (JWE), so the store can
// pass it on but cannot read it. This code runs in the browser, so it must not depend on Node.js.
import { sha256 } from "@noble/hashes/sha2";
import {
  base64url,
  CompactEncrypt,
  exportJWK,
  type GenerateKeyPairResult,
  type JWK,
  type JWTPayload,
  SignJWT,
} from "jose";
import { epochSeconds } from "../../platform/runtime/clock.ts";
import type { Money } from "../money/money.ts";
import { MESSAGE_TYPES } from "./protocol.ts";

/** The phone's P-256 key pair, and the bank account that it is enrolled for. */
export interface Payer extends GenerateKeyPairResult {
  account: string;
}

/** A payment as the API returns it and the phone shows it. */
export interface PaymentToSign {
  id: string;
  payee: string;
  amount: Money;
  salt: string;
  expiresAt: string;
  quote: { lines: { product: { gtin: string }; quantity: number; total: { minor: number } }[] };
}

/** A hash that identifies a basket to the bank. The salt stops the bank from guessing the basket's contents. */
export function basketDigest(salt: string, lines: readonly [gtin: string, quantity: number, minor: number][]): string {
  return base64url.encode(sha256(JSON.stringify([salt, ...lines])));
}

export function sealEnrolment(payer: Payer, pin: string, bankKey: JWK): Promise<string> {
  return seal("enrolment", { account: payer.account, pin }, payer, bankKey);
}

export function sealInstruction(
  payer: Payer,
  { id, payee, amount: { minor, currency }, salt, expiresAt, quote }: PaymentToSign,
  bankKey: JWK,
): Promise<string> {
  const basket = basketDigest(
    salt,
    quote.lines.map(({ product, quantity, total }) => [product.gtin, quantity, total.minor]),
  );
  const exp = epochSeconds(new Date(expiresAt));
  return seal(
    "instruction",
    { id, account: payer.account, payee, amount: { minor, currency }, basket, exp },
    payer,
    bankKey,
  );
}

async function seal(
  kind: "enrolment" | "instruction",
  claims: JWTPayload,
  { privateKey, publicKey }: Payer,
  bankKey: JWK,
): Promise<string> {
  const header = { alg: "ES256", typ: MESSAGE_TYPES[kind], jwk: await exportJWK(publicKey) };
  const signed = await new SignJWT(claims).setProtectedHeader(header).sign(privateKey);
  return new CompactEncrypt(new TextEncoder().encode(signed))
    .setProtectedHeader({ alg: "ECDH-ES", enc: "A256GCM", cty: "JWT" })
    .encrypt({ ...bankKey });
}
