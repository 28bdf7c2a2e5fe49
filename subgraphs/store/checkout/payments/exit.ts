// The check at the store's exit, for goods that were paid by phone.

import { jwtVerify, SignJWT } from "jose";
import { sum } from "../../../../domain/money/shares.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { jwkOf } from "../../../../platform/crypto/jwk.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { epochSeconds } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { ownStore } from "../till/basket.ts";
import { isKept } from "../till/line.ts";
import { everythingIn, planReturn, refundOf } from "../till/plan-return.ts";
import { lockSale, type Sale } from "../till/sale.ts";
import { paymentKey } from "./bank.ts";

const TYPE = "aislewise-receipt+jwt";

/** Only a sale that was paid by phone has a signed receipt, and only while the shopper keeps some of its goods. */
export const hasSignedReceipt = (sale: Sale): boolean => sale.paidByPhone && sale.lines.some(isKept);

/**
 * A token that says what the shopper still has from the sale. It is short enough for a QR code, and an exit gate can
 * verify it offline with the public `paymentKey`.
 */
export function signReceipt({ keys }: Runtime, sale: Sale): Promise<string> {
  const { id, storeId, at, lines, currency } = sale;
  return new SignJWT({
    jti: id,
    aud: storeId,
    iat: epochSeconds(at),
    minor: refundOf(planReturn(sale, everythingIn(sale))),
    currency,
    units: sum(lines.map(({ quantity, returned }) => quantity - returned)),
  })
    .setProtectedHeader({ alg: "EdDSA", typ: TYPE })
    .sign(paymentKey(keys).privateKey);
}

/** Verifies a signed receipt, and records that its goods have left the store. A receipt passes only once. */
export async function checkExit({ db, keys, clock }: Runtime, staff: Caller, signedReceipt: string): Promise<Sale> {
  const { payload } = await jwtVerify(signedReceipt.trim(), jwkOf(paymentKey(keys).publicKey), {
    algorithms: ["EdDSA"],
    typ: TYPE,
  }).catch(() => {
    throw new Refusal("CREDENTIALS_INVALID", "The retailer did not sign this receipt.", "signedReceipt");
  });
  return db.$transaction(async (tx) => {
    const sale = await lockSale(tx, payload.jti ?? "");
    const { timeZone } = await ownStore(tx, staff, sale.storeId);
    if (sale.voidedAt) throw new Refusal("STATE_CONFLICT", "This sale was voided.", "signedReceipt");
    if (!sale.lines.some(isKept))
      throw new Refusal("STATE_CONFLICT", "Everything on this receipt was refunded.", "signedReceipt");
    if (sale.leftAt)
      throw new Refusal(
        "STATE_CONFLICT",
        `This receipt was shown at the exit before, on ${sale.leftAt.toLocaleString("en-GB", { timeZone })}.`,
        "signedReceipt",
      );
    return { ...sale, ...(await tx.receipt.update({ where: { id: sale.id }, data: { leftAt: clock() } })) };
  });
}
