import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../../../domain/money/shares.ts";
import { HOUR, MINUTE } from "../../../../platform/runtime/clock.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer({ tokenMinutes: 1440, scansPerMinute: 6000 });
const floor = shopFloor(retailer);
const verdicts = ({ offers }) => offers.map(({ verdict }) => verdict);

/** A product of 10.00, and a shopper who has accepted 3.00 off it. */
async function threeOff(rule) {
  const barcode = await floor.product(1000);
  const shopper = await retailer.visitor();
  const campaignId = await floor.campaign(barcode, { amountOff: usd(300), ...rule });
  return { barcode, shopper, campaignId, one: { [barcode]: 1 }, offerCodes: await floor.collect(shopper, barcode) };
}

test("a quote equals its settlement, returns in any order refund exactly what was paid, and the ledger balances", async () => {
  const a = await floor.product(333);
  const b = await floor.product(1999);
  const c = await floor.product(7);
  for (const [barcodes, rule] of [
    [a, { multiBuy: { buy: 2, free: 1 }, maxQuantity: 6 }],
    [[a, b, c], { percentOff: 12.5, coversAll: true, maxValue: usd(700), exclusiveGroup: "basket" }],
    [[b, c], { amountOff: usd(500), coversAll: true, minSpend: usd(4000), exclusiveGroup: "Basket" }],
    [b, { bundle: { products: [b, c], price: usd(1500) }, priority: 1 }],
    [c, { fixedPrice: usd(5), maxQuantity: 3 }],
    [b, { rebate: usd(111), maxQuantity: 2 }],
  ])
    await floor.campaign(barcodes, rule);

  const units = fc.array(fc.constantFrom(a, b, c), { minLength: 1, maxLength: 9 });
  await fc.assert(
    fc.asyncProperty(units, async (order) => {
      const shopper = await retailer.visitor();
      for (const barcode of [a, b, c])
        for (const offer of (await shopper.scan(barcode)).offers) await shopper.accept(offer.id);
      await shopper.collect(retailer.partner, await floor.product(1), { percentOff: 100 });
      const quantities = Object.fromEntries(
        [a, b, c]
          .map((barcode) => [barcode, order.filter((unit) => unit === barcode).length])
          .filter(([, count]) => count > 0),
      );
      const shopperCode = await shopper.code();

      const { offers, ...quote } = await floor.quote(floor.basket(quantities, { shopperCode }));
      const receipt = await floor.settle(quantities, { shopperCode });
      expect([offers.length, receipt]).toMatchObject([7, quote]);
      const given = sum(quote.lines.map(({ discount }) => discount.minor));
      expect(await floor.booked(receipt)).toEqual(given > 0 ? { STORE: given, DISCOUNTS: -given } : {});

      let refunded = 0;
      for (const barcode of order) refunded += await floor.refund(receipt, { [barcode]: 1 });
      expect(refunded).toBe(receipt.total.minor);
      expect(Object.values(await floor.booked(receipt)).filter((balance) => balance !== 0)).toEqual([]);
      expect(await retailer.till.refusal("saleRefund", floor.keyed({ [order[0]]: 1 }, { receiptId: receipt.id }))).toBe(
        "RETURN_EXCEEDS_SALE",
      );
    }),
    { numRuns: 12 },
  );
  const drift = `SELECT key FROM "Allowance" WHERE (minor, count) <> (SELECT sum("heldMinor"), sum("heldCount") FROM "Offer" WHERE key = ANY(allowances))`;
  expect(await retailer.sql("store", drift)).toEqual([]);
});

test("one scan of the shopper's code brings all their offers, says why each does or does not apply, and spends only those that do", async () => {
  const { barcode, shopper, one } = await threeOff({ exclusiveGroup: "one" });
  const other = await floor.product(500);
  await floor.campaign(other, { percentOff: 10 });
  await floor.campaign([barcode, other], { amountOff: usd(200), coversAll: true, exclusiveGroup: "one" });
  await floor.campaign([barcode, other], { amountOff: usd(200), coversAll: true, minSpend: usd(5000) });
  await floor.collect(shopper, other);

  const shopperCode = await shopper.code();
  const quote = await floor.quote(floor.basket(one, { shopperCode, offerCodes: ["NONE"] }));
  expect(verdicts(quote)).toEqual(["UNKNOWN_CODE", "APPLIED", "NOT_IN_BASKET", "BETTER_OFFER", "BELOW_THRESHOLD"]);
  expect(quote.offers[4].explanation).toBe('"An offer" needs a larger spend.');
  expect((await floor.settle(one, { shopperCode })).total.minor).toBe(700);
  expect((await shopper.get("{ savedOffers { nodes { id } } }")).nodes).toHaveLength(3);
});

test("a brand's offer on the basket covers only its own products, in its own currency", async () => {
  const own = await floor.product(1000);
  const rivals = retailer.products.rivalTv;
  const shopper = await retailer.visitor();
  const input = {
    title: "Half off",
    percentOff: 50,
    coversAll: true,
    maxValue: usd(90_000),
    conditions: { segments: ["LAPSED"] },
  };
  const campaignId = (await retailer.partner.do("campaignCreate", input, "campaign { id }")).campaign.id;
  const { offer } = await retailer.partner.do(
    "campaignOfferPublish",
    { pseudonym: await shopper.seenBy(retailer.partner, own), campaignId },
    "offer { id }",
  );
  const offerCodes = [await shopper.accept(offer.id)];
  expect((await floor.quote(floor.basket({ [own]: 2, [rivals]: 1 }, { offerCodes }))).lines).toEqual([
    { discount: { minor: 1000 } },
    { discount: { minor: 0 } },
  ]);

  const { id: storeId } = await retailer.newStore({ currency: "JPY" });
  await retailer.admin.do("storePriceSet", { storeId, barcode: own, price: { minor: 1500, currency: "JPY" } });
  expect(
    verdicts(await floor.quote(floor.basket({ [own]: 1 }, { offerCodes, storeId }), await retailer.newTill(storeId))),
  ).toEqual(["OTHER_STORE"]);
});

test("a void gives the offer and the stock back, once", async () => {
  const { barcode, one, offerCodes, campaignId } = await threeOff();
  const stock = async () =>
    (
      await retailer.till.get(
        `{ product(barcode: "${barcode}") { stock(storeId: "${retailer.stores.west}") { quantity } } }`,
      )
    ).stock.quantity;
  await retailer.admin.do("stockSet", { storeId: retailer.stores.west, barcode, quantity: 5 });
  const receipt = await floor.settle(one, { offerCodes });
  expect(await stock()).toBe(4);
  await Promise.all([1, 2].map(() => retailer.till.do("saleVoid", { receiptId: receipt.id })));
  expect([await stock(), await floor.used(campaignId), await floor.booked(receipt)]).toEqual([
    5,
    [300, 1],
    { STORE: 0, DISCOUNTS: 0 },
  ]);
  expect(await retailer.till.refusal("saleRefund", floor.keyed(one, { receiptId: receipt.id }))).toBe(
    "RETURN_EXCEEDS_SALE",
  );
  expect((await floor.settle(one, { offerCodes })).total.minor).toBe(700);
});

test("tills racing to refund one unit refund it once, and a retry gets the same refund", async () => {
  const { one, offerCodes } = await threeOff();
  const { id: receiptId } = await floor.settle(one, { offerCodes });
  const requests = [1, 2, 3, 4].map(() => floor.keyed(one, { receiptId }));
  const refunds = await Promise.all(
    [...requests, ...requests].map((input) =>
      retailer.till.attempt("saleRefund", input, "refund { id amount { minor } }"),
    ),
  );
  const [first, ...others] = refunds.flatMap(({ refund }) => refund ?? []);
  expect([first.amount.minor, others]).toEqual([700, [first]]);
});

test("stock moves with sales and returns, and campaigns follow it", async () => {
  const barcode = await floor.product(1000);
  await floor.campaign(barcode, { title: "In stock", amountOff: usd(1), conditions: { stock: "IN_STOCK" } });
  await floor.campaign(barcode, { title: "Too many", amountOff: usd(1), conditions: { stock: "OVERSTOCKED" } });
  async function seen() {
    const { product, offers } = await (await retailer.visitor()).scan(
      barcode,
      "product { stock { level } } offers { title }",
    );
    return [product.stock.level, ...offers.map(({ title }) => title)];
  }
  await retailer.admin.do("stockSet", { storeId: retailer.stores.west, barcode, quantity: 11, overstockAbove: 10 });
  expect(await seen()).toEqual(["OVERSTOCKED", "In stock", "Too many"]);
  const receipt = await floor.settle({ [barcode]: 11 });
  expect(await seen()).toEqual(["SOLD_OUT"]);
  await floor.refund(receipt, { [barcode]: 1 });
  expect(await seen()).toEqual(["LOW", "In stock"]);
  expect(
    await retailer.partner.errorCode(
      `{ product(barcode: "${barcode}") { stock(storeId: "${retailer.stores.west}") { level } } }`,
    ),
  ).toBe("FORBIDDEN");
});

test("a hold keeps the offer from other tills until it is released or times out", async () => {
  const { one, offerCodes } = await threeOff();
  const other = await retailer.newTill(retailer.stores.west);
  const hold = async () =>
    (await retailer.till.do("basketHold", floor.keyed(one, { offerCodes, seconds: 60 }), "hold { id }")).hold.id;
  const elsewhere = async () => verdicts(await floor.quote(floor.basket(one, { offerCodes }), other));

  const released = await hold();
  expect(await other.refusal("basketSettle", floor.keyed(one, { offerCodes }))).toBe("OFFER_HELD");
  expect(await other.refusal("holdRelease", { holdId: released })).toBe("NOT_FOUND");
  await retailer.till.do("holdRelease", { holdId: released });
  expect(await elsewhere()).toEqual(["APPLIED"]);

  const holdId = await hold();
  expect(await elsewhere()).toEqual(["HELD"]);
  retailer.advance(2 * MINUTE);
  expect([
    await elsewhere(),
    await retailer.till.refusal("basketSettle", floor.keyed(one, { offerCodes, holdId })),
  ]).toEqual([["APPLIED"], "HOLD_ENDED"]);
});

test("a hold suspends expiry and fixes the price", async () => {
  const { barcode, shopper, one } = await threeOff({ validForHours: 1 });
  const unheld = await threeOff({ validForHours: 1 });
  retailer.advance(50 * MINUTE);
  const shopperCode = await shopper.code();
  const { hold } = await retailer.till.do(
    "basketHold",
    floor.keyed(one, { shopperCode, seconds: 1800 }),
    "hold { id quote { total { minor } } }",
  );
  await retailer.admin.do("storePriceSet", { storeId: retailer.stores.west, barcode, price: usd(5000) });
  retailer.advance(20 * MINUTE);
  await expect.poll(() => floor.used(unheld.campaignId)).toEqual([0, 0]);
  expect([hold.quote.total.minor, (await floor.settle(one, { shopperCode, holdId: hold.id })).total.minor]).toEqual([
    700, 700,
  ]);
});

const report = async (quantities, offers, more) =>
  (
    await retailer.till.do(
      "saleReport",
      floor.keyed(quantities, { at: retailer.clock(), offers, ...more }),
      "receipt { id flags total { minor } }",
    )
  ).receipt;

test("a late sale is recorded once, also when it had got through after all", async () => {
  const { one, offerCodes } = await threeOff();
  const same = { at: retailer.clock(), idempotencyKey: "offline-1" };
  const [first, second] = await Promise.all([1, 2].map(() => report(one, [{ code: offerCodes[0] }], same)));
  expect([first, second.id]).toMatchObject([{ flags: [], total: { minor: 700 } }, first.id]);

  const { id } = await floor.settle(one, { idempotencyKey: "offline-2" });
  expect((await report(one, [], { idempotencyKey: "offline-2" })).id).toBe(id);
});

test("a double use, an overrun and an unknown code in a late sale are flagged, and funded by the store", async () => {
  const barcode = await floor.product(1000);
  const one = { [barcode]: 1 };
  const brandCode = async () =>
    (await (await retailer.visitor()).collect(retailer.partner, barcode, { amountOff: usd(300) })).code;
  const used = await brandCode();
  await floor.settle(one, { offerCodes: [used] });

  for (const [offer, flag, booked] of [
    [{ code: used }, "DOUBLE_USE", { STORE: 300, DISCOUNTS: -300 }],
    [{ code: await brandCode(), discount: usd(450) }, "OVERRUN", { PARTNER: 300, STORE: 150, DISCOUNTS: -450 }],
    [{ code: "NONE", discount: usd(100) }, "NOT_VALID", { STORE: 100, DISCOUNTS: -100 }],
  ]) {
    const receipt = await report(one, [offer]);
    expect([receipt.flags, await floor.booked(receipt)]).toEqual([[flag], booked]);
    expect(await floor.refund(receipt, one)).toBe(1000 + booked.DISCOUNTS);
  }
  expect((await retailer.admin.get("{ receipts(flagged: true) { nodes { id } } }")).nodes).toHaveLength(3);
});

test("an offer that expired while its till was offline still counts, unless its budget has gone meanwhile", async () => {
  const rule = { validForHours: 1, budgets: [{ per: "TOTAL", count: 1 }] };
  const free = await threeOff(rule);
  const gone = await threeOff(rule);
  const at = retailer.clock();
  retailer.advance(2 * HOUR);
  await expect.poll(() => floor.used(gone.campaignId)).toEqual([0, 0]);
  await floor.collect(await retailer.visitor(), gone.barcode);

  for (const [{ one, offerCodes, campaignId }, flags] of [
    [free, []],
    [gone, ["OVERRUN"]],
  ]) {
    expect(await report(one, [{ code: offerCodes[0] }], { at })).toMatchObject({ flags, total: { minor: 700 } });
    expect(await floor.used(campaignId)).toEqual([300, 1]);
  }
});
