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

/** The key that signs the store's requests to the bank, and its receipts. */
export const paymentKey = (keys: KeyRing): SigningKey => signingKey(keys, "payments");

/** Refuses if the retailer has not set up a bank. */
export function requireBank({ settings: { bankUrl: url, bankKey: key, bankPayee: payee } }: Runtime): {
  url: string;
  /** The bank's public key. It verifies the bank's answers, and names the bank as the audience of a request. */
  key: string;
  payee: string;
} {
  if (url && key && payee) return { url, key, payee };
  throw new Refusal("BANK_UNAVAILABLE", "This retailer takes no payments by phone. Pay at a till.");
}

/** Throws if no verified answer arrives. The caller then does not know whether the bank has acted on the request. */
export async function askBank(runtime: Runtime, request: BankRequest): Promise<SignedAnswer> {
  const { url, key, payee } = requireBank(runtime);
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

/** For a request that moves no money. A failure is then simply a refusal, and the shopper can try again. */
export function askBankOrRefuse(runtime: Runtime, request: BankRequest): Promise<SignedAnswer> {
  return askBank(runtime, request).catch((error: unknown) => {
    if (error instanceof Refusal) throw error;
    runtime.log.warn({ err: error }, "the bank could not be asked");
    throw new Refusal("BANK_UNAVAILABLE", "The bank does not answer. Try again, or pay at a till.");
  });
}
