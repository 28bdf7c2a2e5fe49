import { expect, test } from "vitest";
import { HOUR } from "../../../../platform/runtime/clock.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { basket, publish, usd } from "../../../support/shopper.ts";

const retailer = useRetailer();
const RECEIPT = "receipt { id subtotal { minor } discount { minor } total { minor } }";

const books = () =>
  retailer.sql(
    "store",
    `SELECT (SELECT count(*) FROM "Receipt") AS receipts, (SELECT count(*) FROM "Redemption") AS used`,
  );

/** Shows that a basket is refused with a code, and that nothing was written. */
async function expectRefused(till, input, code, field) {
  const before = await books();
  const { receipt, userErrors } = await till.attempt("basketSettle", input, RECEIPT);
  expect({ receipt, userErrors }).toMatchObject({ receipt: null, userErrors: [{ code, field: ["input", ...field] }] });
  expect(await books()).toEqual(before);
}

async function tvOffer(terms) {
  const shopper = await retailer.visitor();
  return { shopper, ...(await shopper.collect(retailer.partner, retailer.products.plainTv, terms)) };
}

const tvBasket = (...codes) => basket(retailer.stores.west, retailer.products.plainTv, codes);

test("twenty tills racing for one offer redeem it once, and the winner's retry gets the first receipt", async () => {
  const { id, code } = await tvOffer();
  const tills = await Promise.all(Array.from({ length: 20 }, () => retailer.newTill(retailer.stores.west)));
  const sale = tvBasket(code);

  const results = await Promise.all(tills.map((till) => till.attempt("basketSettle", sale, RECEIPT)));
  const winner = results.findIndex((result) => result.receipt);
  expect(results[winner].receipt.discount.minor).toBe(1000);
  expect(results.toSpliced(winner, 1).map((result) => result.userErrors[0]?.code)).toEqual(
    Array(19).fill("OFFER_ALREADY_REDEEMED"),
  );
  expect(await tills[winner].attempt("basketSettle", sale, RECEIPT)).toEqual(results[winner]);
  expect(await retailer.sql("store", `SELECT "receiptId" FROM "Redemption" WHERE "offerId" = $1`, [id])).toEqual([
    { receiptId: results[winner].receipt.id },
  ]);
});

test("twenty copies of one request make one sale", async () => {
  const sale = tvBasket((await tvOffer()).code);
  const results = await Promise.all(Array.from({ length: 20 }, () => retailer.till.do("basketSettle", sale, RECEIPT)));
  expect(new Set(results.map(({ receipt }) => receipt.id)).size).toBe(1);
});

test("a key cannot be used for another basket, but a refusal does not use it up", async () => {
  const sale = tvBasket();
  await expectRefused(retailer.till, { ...sale, offerCodes: ["NOSUCHCODE"] }, "NOT_FOUND", ["offerCodes", "0"]);
  await retailer.till.do("basketSettle", sale);
  const other = { ...sale, lines: [{ barcode: retailer.products.printer, quantity: 1 }] };
  await expectRefused(retailer.till, other, "IDEMPOTENCY_KEY_REUSED", ["idempotencyKey"]);
});

test("one unusable code refuses the whole basket and leaves the others good", async () => {
  const { shopper, code } = await tvOffer();
  const printer = await shopper.collect(retailer.partner, retailer.products.printer);
  await expectRefused(retailer.till, tvBasket(code, printer.code), "OFFER_NOT_APPLICABLE", ["offerCodes", "1"]);
  expect((await retailer.till.do("basketSettle", tvBasket(code), RECEIPT)).receipt.total.minor).toBe(31_900);
});

test("an offer covers one unit, and lines of one product are added together", async () => {
  const { code } = await tvOffer({ percentOff: 12.5 });
  const sale = basket(retailer.stores.west, [retailer.products.plainTv, `0${retailer.products.plainTv}`], [code]);
  const { receipt } = await retailer.till.do(
    "basketSettle",
    sale,
    "receipt { lines { quantity discount { minor } total { minor } } }",
  );
  expect(receipt.lines).toEqual([{ quantity: 2, discount: { minor: 4113 }, total: { minor: 61_687 } }]);
});

test("an offer worth more than the product leaves nothing to pay", async () => {
  const { code } = await tvOffer({ amountOff: usd(50_000) });
  const { receipt } = await retailer.till.do("basketSettle", tvBasket(code), RECEIPT);
  expect(receipt).toMatchObject({ discount: { minor: 32_900 }, total: { minor: 0 } });
});

test("a code typed in groups and lower case, and scanned as well, counts once", async () => {
  const { code } = await tvOffer();
  const typed = code.toLowerCase().replaceAll("0", "o").replace(/.{5}/g, "$& ");
  expect((await retailer.till.do("basketSettle", tvBasket(typed, code), RECEIPT)).receipt.discount.minor).toBe(1000);
});

test("offers that a partner and its subcontractor made over two visits do not stack on one unit", async () => {
  const { shopper, code } = await tvOffer();
  await shopper.checkIn(retailer.stores.west);
  const second = await shopper.collect(retailer.subcontractor, retailer.products.plainTv);
  await expectRefused(retailer.till, tvBasket(code, second.code), "OFFER_NOT_APPLICABLE", ["offerCodes", "1"]);
});

test("two shoppers' codes are not taken in one basket", async () => {
  const { code } = await tvOffer();
  const other = await (await retailer.visitor()).collect(retailer.partner, retailer.products.printer);
  const sale = basket(retailer.stores.west, [retailer.products.plainTv, retailer.products.printer], [code, other.code]);
  await expectRefused(retailer.till, sale, "OFFER_NOT_APPLICABLE", ["offerCodes", "1"]);
});

test("an offer is good in any store of its publisher's regions, and its history says where it was used", async () => {
  const eastern = await retailer.newTill(retailer.stores.east);
  const inTheEast = (code) => basket(retailer.stores.east, retailer.products.plainTv, [code]);
  const western = await (await retailer.visitor()).collect(retailer.subcontractor, retailer.products.plainTv);
  await expectRefused(eastern, inTheEast(western.code), "OFFER_NOT_APPLICABLE", ["offerCodes", "0"]);

  const { shopper, id, code } = await tvOffer();
  await eastern.do("basketSettle", inTheEast(code));
  const { history } = await shopper.get(`{ offer(id: "${id}") { history { state store { id } } } }`);
  expect(history.at(-1)).toEqual({ state: "REDEEMED", store: { id: retailer.stores.east } });
});

test("a till cannot settle in another store", async () => {
  const before = await books();
  expect(await retailer.till.refusal("basketSettle", basket(retailer.stores.east, retailer.products.tv))).toBe(
    "FORBIDDEN",
  );
  expect(await books()).toEqual(before);
});

test("a sale without a code is in nobody's history", async () => {
  const { receipt } = await retailer.till.do("basketSettle", tvBasket(), RECEIPT);
  expect(await retailer.sql("store", `SELECT "shopperId" FROM "Receipt" WHERE id = $1`, [receipt.id])).toEqual([
    { shopperId: null },
  ]);
});

test.each([
  ["no lines", [], "INVALID_INPUT", ["lines"]],
  ["a quantity of 0", [{ barcode: "036000291452", quantity: 0 }], "INVALID_INPUT", ["lines", "0", "quantity"]],
  ["a wrong check digit", [{ barcode: "036000291453", quantity: 1 }], "BARCODE_CHECK_DIGIT", ["lines", "0", "barcode"]],
  ["an unknown product", [{ barcode: "036000291452", quantity: 1 }], "NOT_FOUND", ["lines", "0", "barcode"]],
])("a basket with %s is refused", (_, lines, code, field) =>
  expectRefused(retailer.till, { ...tvBasket(), lines }, code, field),
);

test("a product without a price cannot be sold", async () => {
  await retailer.admin.do("productSave", { barcode: "96385074", name: "Display model" });
  await expectRefused(retailer.till, basket(retailer.stores.west, "96385074"), "PRODUCT_NOT_PRICED", [
    "lines",
    "0",
    "barcode",
  ]);
});

test("an accepted offer outlives its visit, until it expires", async () => {
  const shopper = await retailer.visitor();
  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.plainTv);
  const accepted = async (validForHours) =>
    shopper.accept(await publish(retailer.partner, pseudonym, { percentOff: 1, validForHours }));
  const brief = await accepted(1);
  const lasting = await accepted(3);
  await shopper.leave();
  retailer.advance(2 * HOUR);

  expect((await shopper.get("{ savedOffers { nodes { code } } }")).nodes).toEqual([{ code: lasting }]);
  await expectRefused(retailer.till, tvBasket(brief), "OFFER_EXPIRED", ["offerCodes", "0"]);
  await retailer.till.do("basketSettle", tvBasket(lasting));
});
