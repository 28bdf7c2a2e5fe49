import { z } from "zod";
import {
  type BankAnswer,
  type BankRequest,
  bankAnswer,
  signMessage,
  verifyMessage,
} from "../../../../domain/payments/protocol.ts";
import { type KeyRing, type SigningKey, signingKey } from "../../../../platform/crypto/keys.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { Outbound } from "../../../../platform/transport/outbound.ts";
import type { Runtime } from "../../runtime.ts";

/** An answer that the bank has signed, for this store and this request. */
export type SignedAnswer = BankAnswer & { jws: string };

/** Signs the store's claims to the bank, and its receipts. */
export const paymentKey = (keys: KeyRing): SigningKey => signingKey(keys, "payments");

export function bankOf({ settings: { bankUrl: url, bankKey: key, bankPayee: payee } }: Runtime): {
  url: string;
  key: string;
  payee: string;
} {
  if (url && key && payee) return { url, key, payee };
  throw new Refusal("BANK_UNAVAILABLE", "This chain takes no payments by phone. Pay at a till.");
}

/** Throws when there is no answer to be trusted. Nothing then says what the bank has done. */
export async function askBank(runtime: Runtime, request: BankRequest): Promise<SignedAnswer> {
  const { url, key, payee } = bankOf(runtime);
  const signed = await signMessage(
    "request",
    { ...request, iss: payee, aud: key },
    paymentKey(runtime.keys).privateKey,
  );
  const body = await new Outbound([new URL(url).host]).post(url, JSON.stringify({ request: signed }));
  const jws = z.object({ answer: z.string() }).parse(JSON.parse(body)).answer;
  const answer = bankAnswer.parse(await verifyMessage("answer", jws, key, payee));
  if (answer.id !== request.id) throw new Error("The bank answered another request.");
  return { ...answer, jws };
}

/** For a request that moves no money, whose failure the shopper can simply be told. */
export function askBankOrRefuse(runtime: Runtime, request: BankRequest): Promise<SignedAnswer> {
  return askBank(runtime, request).catch((error: unknown) => {
    if (error instanceof Refusal) throw error;
    runtime.log.warn({ err: error }, "the bank could not be asked");
    throw new Refusal("BANK_UNAVAILABLE", "The bank does not answer. Try again, or pay at a till.");
  });
}
