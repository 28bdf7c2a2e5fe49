import { randomUUID } from "node:crypto";
import { generateKeyPair } from "jose";
import { sealEnrolment, sealInstruction } from "../../domain/payments/envelope.ts";

const TO_SIGN =
  "payment { id payee salt expiresAt amount { minor currency } quote { lines { product { gtin } quantity total { minor } } } }";

/** A shopper's phone that is linked to a bank account. */
export async function payingPhone(shopper, { number, pin }) {
  const bankKey = JSON.parse(await shopper.get("{ bankEncryptionKey }"));
  const payer = { account: number, ...(await generateKeyPair("ES256")) };
  await shopper.do("bankEnrol", { envelope: await sealEnrolment(payer, pin, bankKey) });
  const phone = {
    async checkOut(barcode, quantity = 1) {
      return (
        await shopper.do(
          "checkoutStart",
          { visitId: shopper.visitId, lines: [{ barcode, quantity }], idempotencyKey: randomUUID() },
          TO_SIGN,
        )
      ).payment;
    },
    /** The input of `paymentSubmit`. */
    sign: async (payment, changes, as) => ({
      paymentId: payment.id,
      instruction: await sealInstruction({ ...payer, ...as }, { ...payment, ...changes }, bankKey),
    }),
    submit: async (input) =>
      (
        await shopper.do(
          "paymentSubmit",
          input,
          "payment { state declineReason receipt { id signed total { minor } } }",
        )
      ).payment,
    pay: async (...basket) => phone.submit(await phone.sign(await phone.checkOut(...basket))),
    stateOf: async ({ id }) => (await shopper.get(`{ payment(id: "${id}") { state } }`)).state,
  };
  return phone;
}
