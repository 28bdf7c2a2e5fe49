// The laws on a sale and its undoing. model.test.ts tries them in random sequences.
import { randomUUID } from "node:crypto";
import fc from "fast-check";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { sum } from "../../../../domain/money/shares.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import { memberships } from "../../../support/memberships.ts";
import { Pos } from "../../../support/pos.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 6000, tokenMinutes: 1440 });
const floor = shopFloor(retailer);
let pos;
beforeAll(() => {
  pos = new Pos(retailer.till);
});
const report = (body, key) => pos.post("late-sales", { at: retailer.clock(), ...body }, key);
const reportByBarcode = async (lines, more) =>
  (
    await retailer.till.do(
      "saleReport",
      { storeId: retailer.stores.west, at: retailer.clock(), lines, idempotencyKey: randomUUID(), ...more },
      "receipt { id total { minor } flags }",
    )
  ).receipt;

describe("one sale is one sale, as it was charged", () => {
  test("held at $329, a basket is sold for $329, though the shopper then saves $50", async () => {
    const shopper = await retailer.visitor();
    const barcode = retailer.products.plainTv;
    const shopperCode = await shopper.code();
    const { hold } = await retailer.till.do(
      "basketHold",
      floor.keyed({ [barcode]: 1 }, { shopperCode }),
      "hold { id }",
    );
    await shopper.collect(retailer.partner, barcode, { amountOff: usd(5000) });
    const receipt = await floor.settle({ [barcode]: 1 }, { shopperCode, holdId: hold.id });
    expect([receipt.total.minor, await floor.booked(receipt)]).toEqual([32_900, {}]);
    expect((await floor.settle({ [barcode]: 1 }, { shopperCode })).total.minor).toBe(27_900);
  });

  test("a held basket is sold as held after a ban and a new price, and one with a further line keeps the held prices and offers", async () => {
    for (const further of [[], [{ sku: "BAG", amount: 10 }]]) {
      const { barcode, shopperCode } = await floor.saved(1000, { percentOff: 10 });
      const held = await pos.hold([{ barcode }], { shopperCode });
      await retailer.admin.do("storePriceSet", { storeId: retailer.stores.west, barcode, price: usd(5000) });
      if (further.length === 0) await retailer.admin.do("discountBanAdd", { products: [barcode] });
      const sale = await pos.sell([{ barcode }, ...further], { holdId: held.holdId });
      expect([sale.lines[0], sale.shopperKnown]).toEqual([held.lines[0], true]);
    }
  });

  test("one product reported at $4 and at $10 is $14, and is refunded so", async () => {
    const barcode = await floor.product(700);
    const receipt = await reportByBarcode(
      [400, 1000].map((minor) => ({ barcode, quantity: 1, unitPrice: usd(minor) })),
    );
    expect([
      receipt.total.minor,
      await floor.refund(receipt, { [barcode]: 1 }),
      await floor.refund(receipt, { [barcode]: 1 }),
    ]).toEqual([1400, 400, 1000]);
  });

  test("a late sale with unknown items is recorded, and uses its offer up", async () => {
    const { barcode, offerCodes } = await floor.saved(1000, { amountOff: usd(300) });
    const lines = [{ barcode }, { barcode: "036000291452", unitPrice: usd(250) }, { barcode: "smudged" }].map(
      (line) => ({ ...line, quantity: 1 }),
    );
    const receipt = await reportByBarcode(lines, { offers: [{ code: offerCodes[0] }] });
    expect([receipt.total.minor, await pos.refusal("sales", { lines: [{ barcode }], offerCodes })]).toEqual([
      950,
      "OFFER_ALREADY_REDEEMED",
    ]);
    expect(await floor.refund(receipt, { "036000291452": 1 })).toBe(250);
  });

  test("whichever of a sale, its report and their repeats comes first, or if all come at once, there is one sale at the charged amount", async () => {
    const calls = fc.shuffledSubarray(["sale", "sale", "report", "report"], { minLength: 3 });
    await fc.assert(
      fc.asyncProperty(calls, fc.boolean(), fc.boolean(), async (order, atOnce, tookOffer) => {
        const { barcode, offerCodes, campaignId } = await floor.saved(1000, { amountOff: usd(300) });
        const key = randomUUID();
        const at = retailer.clock();
        const basket = { reference: key, lines: [{ barcode, amount: 1000 }] };
        const offers = tookOffer ? [{ code: offerCodes[0], amount: 300 }] : [];
        const send = (call) =>
          call === "sale" ? pos.post("sales", { ...basket, offerCodes }, key) : report({ ...basket, at, offers }, key);
        if (atOnce) await Promise.all(order.map(send));
        else for (const call of order) await send(call);

        const standing = (await pos.get(`sales?reference=${key}`)).sales.filter(({ voidedAt }) => !voidedAt);
        expect(standing).toMatchObject([{ total: tookOffer ? 700 : 1000, flags: [], id: (await send("sale")).id }]);
        expect((await pos.quote(basket.lines, { offerCodes })).offers[0].verdict).toBe(
          tookOffer ? "ALREADY_REDEEMED" : "APPLIED",
        );
        expect(await floor.used(campaignId)).toEqual([300, 1]);
      }),
      { numRuns: 16 },
    );
  });

  test("other goods under a used key are refused, so that no sale vanishes", async () => {
    const a = [{ sku: "A", amount: 1 }];
    const b = [{ sku: "B", amount: 1 }];
    await pos.sell(a, {}, "first");
    await report({ lines: a }, "second");
    expect([
      await pos.refusal("late-sales", { at: retailer.clock(), lines: b }, "first"),
      await pos.refusal("sales", { lines: b }, "second"),
    ]).toEqual(["IDEMPOTENCY_KEY_REUSED", "IDEMPOTENCY_KEY_REUSED"]);
  });

  test("a hold that ran out in an outage is reported with its offers, prices and credit", async () => {
    const { barcode, shopper, shopperCode } = await floor.saved(1000, { amountOff: usd(300) });
    await floor.giveCredit(shopper, 200);
    const lines = [{ barcode }];
    const { holdId } = await pos.hold(lines, { shopperCode, credit: 200, seconds: 60 });
    const at = retailer.clock();
    await retailer.admin.do("storePriceSet", { storeId: retailer.stores.west, barcode, price: usd(5000) });
    retailer.advance(2 * MINUTE);
    const settle = async () => (await pos.send("POST", "sales", { holdId })).body;
    expect(await settle()).toMatchObject({
      code: "HOLD_ENDED",
      detail: expect.stringContaining("report the sale late"),
    });
    const sale = await report({ at, holdId, lines });
    expect(await settle()).toMatchObject({ code: "HOLD_ENDED", detail: expect.stringContaining(`receipt ${sale.id}`) });
    expect([sale, await floor.credit(shopper)]).toMatchObject([{ total: 700, credit: 200, due: 500, flags: [] }, 0]);
    expect((await report({ at, holdId, lines })).id).toBe(sale.id);
  });

  test("a refused hold says what is wrong: a code that it lacks, other goods, or a sale that was voided", async () => {
    const { offerCodes } = await floor.saved(1000, { percentOff: 10 });
    const { holdId } = await pos.hold([{ sku: "A", amount: 500 }]);
    const problem = async (path, more) => {
      const { code, detail } = (await pos.send("POST", path, { holdId, ...more })).body;
      return `${code}: ${detail}`;
    };
    expect(await problem("sales", { offerCodes })).toMatch(/^INVALID_INPUT: .*not part of the hold/);
    const sale = await pos.post("sales", { holdId });
    expect(await problem("late-sales", { at: retailer.clock(), lines: [{ sku: "B", amount: 1 }] })).toMatch(
      /^STATE_CONFLICT: .*other goods/,
    );
    await pos.void(sale);
    expect(await problem("sales")).toMatch(/^HOLD_ENDED: .*has been voided\. Quote the basket again/);
  });

  test("reports of one hold make one sale, also at once and under different keys", async () => {
    const lines = [{ sku: "A", amount: 500 }];
    const { holdId } = await pos.hold(lines);
    const sales = await Promise.all(Array.from({ length: 4 }, () => report({ holdId, lines })));
    expect(new Set(sales.map(({ id }) => id)).size).toBe(1);
  });

  test.each([
    [true, undefined, 7900],
    [false, undefined, 7900],
    [true, [], 9900],
    [false, [], 9900],
  ])(
    "a report of a hold at another price keeps its credit, settled first %s, with offers %j",
    async (isSettled, offers, total) => {
      const { barcode, shopper, shopperCode } = await floor.saved(10_000, { amountOff: usd(2000) });
      await floor.giveCredit(shopper, 1000);
      const { holdId } = await pos.hold([{ barcode, amount: 10_000 }], { shopperCode, credit: 1000 });
      if (isSettled) await pos.post("sales", { holdId }, holdId);
      const sale = await report({ holdId, lines: [{ barcode, amount: 9900 }], offers }, holdId);
      expect([sale, await floor.credit(shopper)]).toMatchObject([{ total, credit: 1000, flags: [] }, 0]);
    },
  );

  test("a hold has one sale under any mix of keys, with each line as it was last reported", async () => {
    const priced = (a, b) => [
      { sku: "A", amount: a },
      { sku: "B", amount: b },
    ];
    const { holdId } = await pos.hold(priced(400, 1000));
    await pos.post("sales", { holdId, reference: holdId }, holdId);
    for (const key of [randomUUID(), holdId])
      await report({ holdId, reference: holdId, lines: priced(1000, 400) }, key);
    const standing = (await pos.get(`sales?reference=${holdId}`)).sales.filter(({ voidedAt }) => !voidedAt);
    expect(standing).toMatchObject([{ lines: [{ total: 1000 }, { total: 400 }] }]);
  });

  test("a late sale with credit is recorded though an item has no price, and a SKU has the price of any of its barcodes", async () => {
    const shopper = await retailer.visitor();
    await floor.giveCredit(shopper, 900);
    for (const price of [null, usd(500)]) await floor.product(500, { sku: "HALF", price });
    const lines = [{ sku: "UNPRICED" }, { sku: "HALF" }];
    expect(await report({ lines, shopperCode: await shopper.code(), credit: 900 })).toMatchObject({
      total: 500,
      due: 0,
    });
  });

  test("a sale is found again by its report after the catalogue has learnt its items", async () => {
    const lines = [
      { sku: "NEW1", amount: 100 },
      { barcode: "012345678905", amount: 200 },
      { barcode: "4321", amount: 300 },
    ];
    const sale = await pos.sell(lines, {}, "learnt");
    for (const more of [{ sku: "NEW1" }, { barcode: "012345678905" }, { sku: "4321" }]) await floor.product(500, more);
    expect((await report({ lines }, "learnt")).id).toBe(sale.id);
  });

  test("a late sale is recorded with many offers, with one that is listed twice, and with one on an item without a price", async () => {
    const offers = Array.from({ length: 60 }, (_, at) => ({ code: `NONE${at % 55}`, amount: 10 }));
    expect([
      await report({ lines: [{ sku: "ANY", amount: 1000 }], offers }),
      await report({ lines: [{ sku: "UNPRICED" }], offers }),
    ]).toMatchObject([
      { total: 400, flags: ["NOT_VALID"] },
      { total: 0, flags: ["NOT_VALID"] },
    ]);
  });

  test.each(["spent on another basket", "erased"])(
    "held credit that is %s is the store's loss, and is never paid out",
    async (fate) => {
      const shopper = await retailer.visitor();
      await floor.giveCredit(shopper, 600);
      const basket = { lines: [{ sku: "ANY", amount: 1000 }], shopperCode: await shopper.code(), credit: 600 };
      const { holdId, due } = await pos.post("holds", basket);
      if (fate === "erased") await shopper.do("dataErase", { confirmation: "ERASE" });
      else await pos.post("sales", basket);
      expect(await pos.refusal("sales", { holdId })).toBe("HOLD_ENDED");
      const sale = await report({ holdId, lines: basket.lines });
      expect([sale, await floor.booked(sale)]).toMatchObject([{ due, credit: 0, flags: ["OVERRUN"] }, { STORE: 600 }]);
      expect(await pos.refund(sale, { id: "1" })).toMatchObject({ amount: 400, credit: 0 });
    },
  );

  test("a membership serves one basket, though a second is reported as the earlier", async () => {
    const kit = memberships(retailer);
    const a = await floor.product(1000);
    const b = await floor.product(1000);
    const club = await kit.organization();
    const shopper = await retailer.visitor();
    for (const barcode of [a, b]) await kit.benefit(club, { amountOff: usd(100), target: { products: [barcode] } });
    await kit.present(shopper, await (await kit.member(club)).proof());
    const shopperCode = await shopper.code();
    const at = retailer.clock();
    const { code } = (await pos.quote([{ barcode: b }], { shopperCode })).offers.find(({ amount }) => amount > 0);
    retailer.advance(1000);
    await pos.sell([{ barcode: a }], { shopperCode });
    const late = await report({ at, lines: [{ barcode: b }], offers: [{ code }] });
    expect([late.total, late.flags]).toEqual([900, ["DOUBLE_USE"]]);
  });
});

describe("undoing undoes everything", () => {
  test("a void gives credit back as credit, and a refund gives it back before any money", async () => {
    const barcode = await floor.product(1000);
    const shopper = await retailer.visitor();
    await floor.giveCredit(shopper, 1500);
    const sell = async () => pos.sell([{ barcode, quantity: 2 }], { shopperCode: await shopper.code(), credit: 1200 });

    const mistake = await sell();
    expect([mistake.due, await floor.credit(shopper)]).toEqual([800, 300]);
    expect([(await pos.void(mistake)).due, await floor.credit(shopper), await floor.booked(mistake)]).toEqual([
      800,
      1500,
      { SHOPPER_CREDIT: 0, DISCOUNTS: 0 },
    ]);
    const sale = await sell();
    const one = { id: "1", quantity: 1 };
    expect([await pos.refund(sale, one), await pos.refund(sale, one), await floor.credit(shopper)]).toMatchObject([
      { amount: 0, credit: 1000 },
      { amount: 800, credit: 200 },
      1500,
    ]);
  });

  test.each(["before", "after"])(
    "credit that is taken in a call of its own, %s the sale and under its key, comes back too",
    async (when) => {
      const barcode = await floor.product(1000);
      const shopper = await retailer.visitor();
      const idempotencyKey = randomUUID();
      await floor.giveCredit(shopper, 400);
      const spend = async () =>
        retailer.till.do("creditSpend", {
          storeId: retailer.stores.west,
          shopperCode: await shopper.code(),
          amount: usd(400),
          idempotencyKey,
        });
      if (when === "before") await spend();
      const receipt = await floor.settle({ [barcode]: 1 }, { idempotencyKey });
      await spend();
      expect([(await pos.void(receipt)).due, await floor.credit(shopper)]).toEqual([600, 400]);
    },
  );

  test("credit is spent once, never beyond the total, and not while another till holds it", async () => {
    const shopper = await retailer.visitor();
    await floor.giveCredit(shopper, 500);
    const basket = { lines: [{ sku: "ANY", amount: 400 }], shopperCode: await shopper.code(), credit: 400 };
    const other = new Pos(await retailer.newTill(retailer.stores.west));
    expect(await pos.refusal("sales", { ...basket, credit: 401 })).toBe("INVALID_INPUT");
    const { holdId } = await other.post("holds", basket);
    expect([
      await pos.refusal("sales", basket),
      (await pos.post("quotes", { ...basket, credit: 0 })).creditAvailable,
    ]).toEqual(["CREDIT_TOO_LOW", 100]);
    await other.expecting("DELETE", `holds/${holdId}`);
    const race = await Promise.all([pos, other, pos, other].map((till) => till.refusal("sales", basket)));
    expect([race.filter((code) => !code).length, await floor.credit(shopper)]).toEqual([1, 100]);
  });

  test("a void takes back a rebate that has been credited", async () => {
    const shopper = await retailer.visitor();
    const receipt = await floor.giveCredit(shopper, 300);
    await pos.void(receipt);
    expect([await floor.credit(shopper), await floor.booked(receipt)]).toEqual([0, { STORE: 0, SHOPPER_CREDIT: 0 }]);
  });

  test("an item that was bought for $5 with an offer is exchanged for $5, and can then be refunded for $5", async () => {
    const { barcode, offerCodes, campaignId } = await floor.saved(1000, { amountOff: usd(500) });
    const sale = await pos.sell([{ barcode }], { offerCodes });
    const lines = [{ id: "1" }];
    expect(await pos.post(`sales/${sale.id}/exchanges`, { lines })).toMatchObject({
      exchange: true,
      amount: 0,
      lines: [{ amount: 1000, total: 500 }],
    });
    expect([await pos.get(`sales/${sale.id}`), await floor.used(campaignId)]).toEqual([sale, [500, 1]]);
    expect([
      (await pos.refund(sale, ...lines)).amount,
      await pos.refusal(`sales/${sale.id}/exchanges`, { lines }),
    ]).toEqual([500, "RETURN_EXCEEDS_SALE"]);
  });

  test("a void gives back the benefits of a membership that the sale did not use", async () => {
    const kit = memberships(retailer);
    const a = await floor.product(1000);
    const b = await floor.product(1000);
    const club = await kit.organization();
    const shopper = await retailer.visitor();
    for (const barcode of [a, b]) await kit.benefit(club, { amountOff: usd(100), target: { products: [barcode] } });
    await kit.present(shopper, await (await kit.member(club)).proof());
    const shopperCode = await shopper.code();
    const discount = async () => (await pos.quote([{ barcode: a }, { barcode: b }], { shopperCode })).discount;
    const sale = await pos.sell([{ barcode: a }], { shopperCode });
    await expect
      .poll(
        async () =>
          (
            await retailer.sql("store", `SELECT FROM "Offer" WHERE "shopperId" = $1 AND state = 'EXPIRED'`, [
              shopper.id,
            ])
          ).length,
      )
      .toBe(1);
    expect(await discount()).toBe(0);
    await pos.void(sale);
    expect(await discount()).toBe(200);
  });

  test("a void gives the offer back, though the part of the budget that it had not used has gone", async () => {
    const { barcode, offerCodes, campaignId } = await floor.saved(1000, {
      amountOff: usd(300),
      maxQuantity: 2,
      budgets: [{ per: "TOTAL", amount: usd(900) }],
    });
    const sale = await pos.sell([{ barcode }], { offerCodes });
    await floor.collect(await retailer.visitor(), barcode);
    await pos.void(sale);
    expect([await floor.used(campaignId), (await pos.sell([{ barcode }], { offerCodes })).discount]).toEqual([
      [900, 2],
      300,
    ]);
  });

  test("the exit lets out only what has not been refunded", async () => {
    const { barcode, shopper } = await floor.saved(1000, { percentOff: 100, maxQuantity: 2 });
    const input = { visitId: shopper.visitId, lines: [{ barcode, quantity: 2 }], idempotencyKey: "free" };
    const paymentId = (await shopper.do("checkoutStart", input, "payment { id }")).payment.id;
    const { receipt } = (await shopper.do("paymentSubmit", { paymentId }, "payment { receipt { id signed } }")).payment;
    const signedNow = async () =>
      (await shopper.get(`{ payment(id: "${paymentId}") { receipt { signed } } }`)).receipt.signed;
    await pos.refund(receipt, { id: "1", quantity: 1 });
    expect(JSON.parse(Buffer.from((await signedNow()).split(".")[1], "base64url")).units).toBe(1);
    await pos.refund(receipt, { id: "1" });
    expect([await signedNow(), await retailer.staff.refusal("exitCheck", { signedReceipt: receipt.signed })]).toEqual([
      null,
      "STATE_CONFLICT",
    ]);
  });

  async function repricing(repriceReturns) {
    await retailer.admin.do("offerSettingsUpdate", { repriceReturns });
    onTestFinished(() => retailer.admin.do("offerSettingsUpdate", { repriceReturns: false }));
  }

  test.each([
    [false, { amountOff: usd(2000), coversAll: true, minSpend: usd(10_000) }, [2400, 5600]],
    [true, { amountOff: usd(2000), coversAll: true, minSpend: usd(10_000) }, [1000, 7000]],
    [true, { amountOff: usd(2000), coversAll: true, minSpend: usd(7000) }, [2400, 5600]],
    [true, { multiBuy: { buy: 1, free: 1 }, maxQuantity: 2 }, [0, 7000]],
  ])("with re-pricing %s and %j, lines of 3000 and then 7000 are refunded as %j", async (chosen, rule, refunds) => {
    await repricing(chosen);
    const { barcode, offerCodes } = await floor.saved(5000, rule);
    const sale = await pos.sell(
      [
        { barcode, amount: 3000 },
        { barcode, amount: 7000 },
      ],
      { offerCodes },
    );
    const first = await pos.refund(sale, { id: "1" });
    expect([first.amount, (await pos.refund(sale, { id: "2" })).amount]).toEqual(refunds);
    expect(sum(first.lines.map(({ total }) => total))).toBe(first.amount);
  });

  test("a deposit is refunded in full after a return has broken a threshold", async () => {
    await repricing(true);
    const { barcode, offerCodes } = await floor.saved(500, {
      amountOff: usd(2000),
      coversAll: true,
      minSpend: usd(10_000),
    });
    const deposit = { sku: "CRATE", amount: 1500, discountable: false };
    const sale = await pos.sell([{ barcode, amount: 500 }, deposit, { barcode, amount: 9500 }], { offerCodes });
    const refunds = [];
    for (const id of ["1", "2", "3"]) refunds.push((await pos.refund(sale, { id })).amount);
    expect(refunds).toEqual([0, 1500, 8000]);
  });

  test("returns in any parts and any order, re-priced or not, give back exactly the money, credit, budgets and stock", async () => {
    const a = await floor.product(333);
    const b = await floor.product(1999);
    await floor.campaign(a, { multiBuy: { buy: 2, free: 1 }, maxQuantity: 6 });
    await floor.campaign([a, b], { percentOff: 12.5, coversAll: true, maxValue: usd(700), minSpend: usd(1500) });
    await floor.campaign(b, { rebate: usd(111), minSpend: usd(1000) });
    await retailer.admin.do("stockSet", { storeId: retailer.stores.west, barcode: b, quantity: 100 });
    const shopper = await retailer.visitor();
    await floor.giveCredit(shopper, 700);
    const line = fc.oneof(
      fc.record({
        barcode: fc.constant(a),
        quantity: fc.integer({ min: 1, max: 4 }),
        amount: fc.integer({ min: 700, max: 2000 }),
      }),
      fc.record({ barcode: fc.constant(b), unit: fc.constant("g"), quantity: fc.integer({ min: 400, max: 2500 }) }),
    );

    await fc.assert(
      fc.asyncProperty(
        fc.array(line, { minLength: 2, maxLength: 3 }),
        fc.boolean(),
        fc.infiniteStream(fc.nat()),
        async (lines, chosen, picks) => {
          await repricing(chosen);
          await shopper.checkIn(retailer.stores.west);
          for (const barcode of [a, b]) await floor.collect(shopper, barcode);
          const sale = await pos.sell(lines, { shopperCode: await shopper.code(), credit: 700 });
          const used = new Set(
            sale.lines.flatMap(({ discounts, rebates }) => [...discounts, ...rebates].map(({ offerId }) => offerId)),
          );
          const left = lines.map(({ quantity }) => quantity);
          const refunds = [];
          while (sum(left) > 0) {
            const open = [...left.keys()].filter((at) => left[at] > 0);
            const at = open[picks.next().value % open.length];
            const quantity = refunds.length > 4 ? left[at] : 1 + (picks.next().value % left[at]);
            refunds.push(await pos.refund(sale, { id: String(at + 1), quantity }));
            left[at] -= quantity;
          }
          expect([sum(refunds.map(({ amount }) => amount)), await floor.credit(shopper)]).toEqual([sale.due, 700]);
          expect(await pos.get(`sales/${sale.id}`)).toMatchObject({ refunded: sale.total, rebate: 0 });
          expect(Object.values(await floor.booked(sale)).filter((balance) => balance !== 0)).toEqual([]);
          expect(
            await retailer.sql(
              "store",
              `SELECT FROM "Offer" WHERE id = ANY($1) AND ("heldMinor" > 0 OR "heldCount" > 0)`,
              [[...used]],
            ),
          ).toEqual([]);
        },
      ),
      { numRuns: 12 },
    );
    expect(await retailer.sql("store", 'SELECT quantity FROM "Stock" WHERE gtin = $1', [`0${b}`])).toEqual([
      { quantity: 100 },
    ]);
  });
});
