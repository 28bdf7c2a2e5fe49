import { join } from "node:path";
import { generateKeyPair, jwtVerify } from "jose";
import { expect, test } from "vitest";
import { SHOPPERS_ACCOUNT } from "../../../../demo/bank.ts";
import { balancesIn } from "../../../../demo/sandbox-bank/index.ts";
import { jwkOf } from "../../../../platform/crypto/jwk.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import { memberships } from "../../../support/memberships.ts";
import { payingPhone } from "../../../support/payments.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer();
const kit = memberships(retailer);
const floor = shopFloor(retailer);
const takings = () =>
  balancesIn(join(retailer.data, "bank.jsonl")).find(({ number }) => number === "LARKSPUR").balance.minor;

/** A member of the demo's club, with 10% off, and a product of that price. */
async function member(minor) {
  const shopper = await retailer.visitor();
  const barcode = await floor.product(minor);
  await kit.present(shopper, await kit.issue());
  return { shopper, barcode, phone: await payingPhone(shopper, SHOPPERS_ACCOUNT), before: takings() };
}

test("an instruction that is sent five times at once moves the money once, and its receipt passes the exit once", async () => {
  const { shopper, barcode, phone, before } = await member(2000);
  const input = await phone.sign(await phone.checkOut(barcode, 2));
  await Promise.all(Array.from({ length: 5 }, () => phone.submit(input)));
  const { state, receipt } = await phone.submit(input);

  expect([state, receipt.total.minor, takings() - before]).toEqual(["PAID", 3600, 3600]);
  expect(await floor.booked(receipt)).toEqual({ STORE: 400, DISCOUNTS: -400 });
  expect((await shopper.get("{ myPurchases { nodes { id } } }")).nodes).toHaveLength(1);
  expect(
    (await jwtVerify(receipt.signed, jwkOf(await retailer.anonymous.get("{ paymentKey }")))).payload,
  ).toMatchObject({
    jti: receipt.id,
    minor: 3600,
    units: 2,
  });

  const shown = (staff, signedReceipt = receipt.signed) => staff.refusal("exitCheck", { signedReceipt });
  const elsewhere = await retailer.account("STAFF", { name: "East", storeId: retailer.stores.east });
  expect([
    await shown(retailer.staff, `${receipt.signed.slice(0, -9)}AAAAAAAAA`),
    await shown(elsewhere),
    await shown(retailer.staff),
    await shown(retailer.staff),
  ]).toEqual(["CREDENTIALS_INVALID", "FORBIDDEN", undefined, "STATE_CONFLICT"]);
});

test.each([
  ["an altered amount", "not what you signed", { amount: usd(1) }],
  ["another payee", "not what you signed", { payee: "ELSEWHERE" }],
  ["another basket", "not what you signed", { quote: { lines: [] } }],
  ["another payment's id", "not what you signed", { id: "earlier" }],
  ["an instruction that is too old", "too late", { expiresAt: "2020-01-01T00:00:00Z" }],
  ["a key that the account does not have", "could not read or verify", {}, () => generateKeyPair("ES256")],
])("%s is declined, which frees the membership for another try", async (_, reason, changes, as) => {
  const { barcode, phone, before } = await member(1000);
  const declined = await phone.submit(await phone.sign(await phone.checkOut(barcode), changes, await as?.()));

  expect([declined, takings()]).toEqual([
    { state: "DECLINED", declineReason: expect.stringContaining(reason), receipt: null },
    before,
  ]);
  expect((await phone.pay(barcode)).receipt.total.minor).toBe(900);
});

test("without the funds, the offers are good at a till, which gives its terminal's reference", async () => {
  const { shopper, barcode, phone } = await member(9_000_000);
  const payment = await phone.checkOut(barcode);
  const atTheTill = floor.keyed({ [barcode]: 1 }, { shopperCode: await shopper.code(), paymentReference: "T7-000123" });
  expect(
    (await floor.quote({ ...atTheTill, idempotencyKey: undefined, paymentReference: undefined })).offers,
  ).toMatchObject([{ verdict: "HELD" }]);

  expect((await phone.submit(await phone.sign(payment))).declineReason).toContain("not enough");
  expect(
    (await retailer.till.do("basketSettle", atTheTill, "receipt { discount { minor } paymentReference }")).receipt,
  ).toEqual({ discount: { minor: 5000 }, paymentReference: "T7-000123" });
});

test("refunds and a void go back through the bank, and never exceed what was paid", async () => {
  const { barcode, phone, before } = await member(333);
  const { receipt } = await phone.pay(barcode, 3);
  const mistake = await phone.pay(barcode);
  await retailer.till.do("saleVoid", { receiptId: mistake.receipt.id });
  const first = await floor.refund(receipt, { [barcode]: 1 });
  await expect.poll(takings).toBe(before + 899 - first);
  await floor.refund(receipt, { [barcode]: 2 });

  await expect
    .poll(() => retailer.admin.get(`{ payment(id: "${receipt.id}") { refundsOutstanding { minor } } }`))
    .toEqual({ refundsOutstanding: { minor: 0 } });
  expect(takings()).toBe(before);
});

test("a basket with nothing to pay needs no bank", async () => {
  const { barcode, phone } = await member(0);
  expect((await phone.submit({ paymentId: (await phone.checkOut(barcode)).id })).state).toBe("PAID");
});

test("a checkout that was replaced, has run out, is another's or rests on a withdrawn proof charges nothing", async () => {
  const { shopper, barcode, phone, before } = await member(1000);
  const replaced = await phone.sign(await phone.checkOut(barcode));
  const late = await phone.sign(await phone.checkOut(barcode));
  expect(await shopper.refusal("paymentSubmit", replaced)).toBe("HOLD_ENDED");
  expect(await retailer.shopper.refusal("paymentSubmit", late)).toBe("NOT_FOUND");
  expect(await shopper.refusal("paymentSubmit", { ...late, instruction: "40771234" })).toBe("INVALID_INPUT");
  retailer.advance(5 * MINUTE);
  expect(await shopper.refusal("paymentSubmit", late)).toBe("HOLD_ENDED");

  const patron = await kit.member(retailer.society);
  await kit.present(shopper, await patron.proof());
  const withdrawn = await phone.sign(await phone.checkOut(barcode));
  await retailer.society.do("memberSuspend", { memberId: patron.memberId, suspended: true });
  expect([await shopper.refusal("paymentSubmit", withdrawn), takings()]).toEqual(["HOLD_ENDED", before]);
});

test("five wrong PINs lock an account against new phones", async () => {
  const shopper = await retailer.visitor();
  for (const pin of ["1", "2", "3", "4", "5", SHOPPERS_ACCOUNT.pin])
    await expect(payingPhone(shopper, { ...SHOPPERS_ACCOUNT, pin })).rejects.toThrow("CREDENTIALS_INVALID");
});
