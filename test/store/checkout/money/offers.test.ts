// The rules on what an offer gives. test/domain/pricing.unit.test.ts has property tests of the pricer alone.
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { checkDigit } from "../../../../domain/barcodes/gtin.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import { Pos } from "../../../support/pos.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { Shopper, usd } from "../../../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 6000 });
const floor = shopFloor(retailer);
let pos;
beforeAll(() => {
  pos = new Pos(retailer.till);
});
const ALL = { coversAll: true, maxValue: usd(100_000) };
const kg = (barcode, quantity, amount) => ({ barcode, quantity, unit: "kg", amount });

/** What the same basket costs on the phone, in a quote, in a hold and at the sale, which must be one amount. */
async function totalEverywhere(shopper, quantities) {
  const lines = Object.entries(quantities).map(([barcode, quantity]) => ({ barcode, quantity }));
  const { quote } = await shopper.get(
    "query($input: PhoneBasketInput!) { basketOptions(input: $input) { quote { total { minor } } } }",
    {
      input: { visitId: shopper.visitId, lines },
    },
  );
  const more = { shopperCode: await shopper.code() };
  const totals = [quote.total.minor];
  for (const step of [pos.quote, pos.hold, pos.sell]) totals.push((await step(lines, more)).total);
  expect(new Set(totals).size).toBe(1);
  return totals[0];
}

describe("more never costs more", () => {
  test("$1 off does not keep a $100 item from its $20 off $100", async () => {
    const barcode = await floor.product(10_000);
    const shopper = await retailer.visitor();
    await floor.campaign(barcode, { amountOff: usd(2000), coversAll: true, minSpend: usd(10_000) });
    await floor.campaign(barcode, { amountOff: usd(100) });
    await floor.collect(shopper, barcode);
    expect(await totalEverywhere(shopper, { [barcode]: 1 })).toBe(8000);
    expect((await shopper.get("{ savedOffers { nodes { benefit { amountOff { minor } } } } }")).nodes).toEqual([
      { benefit: { amountOff: { minor: 100 } } },
    ]);
  });

  test("a brand's $1 off does not keep a $329 item from the same brand's 20% off all", async () => {
    const barcode = await floor.product(32_900);
    const shopper = await retailer.visitor();
    await floor.collectFrom(
      retailer.partner,
      await floor.campaign(barcode, { percentOff: 20, ...ALL, conditions: { segments: ["LAPSED"] } }, retailer.partner),
      shopper,
      barcode,
    );
    await shopper.checkIn(retailer.stores.west);
    await shopper.collect(retailer.partner, barcode, { amountOff: usd(100) });
    expect(await totalEverywhere(shopper, { [barcode]: 1 })).toBe(26_320);
  });

  test("3 for 2 makes its sets dearest first", async () => {
    const dear = await floor.product(1000);
    const cheap = await floor.product(100);
    const shopper = await retailer.visitor();
    await floor.campaign([dear, cheap], { multiBuy: { buy: 2, free: 1 }, ...ALL });
    await floor.collect(shopper, dear);
    expect(await totalEverywhere(shopper, { [dear]: 3, [cheap]: 3 })).toBe(2200);
  });

  test("through the till, no further code raises a total, and no further unit raises it by more than its price", async () => {
    const prices = [1000, 450, 99];
    const barcodes = [];
    for (const price of prices) barcodes.push(await floor.product(price));
    const [a, b, c] = barcodes;
    for (const [covered, rule] of [
      [barcodes, { multiBuy: { buy: 1, free: 1 }, ...ALL, exclusiveGroup: "g" }],
      [barcodes, { amountOff: usd(700), coversAll: true, minSpend: usd(2000) }],
      [[a, b], { percentOff: 30, ...ALL, exclusiveGroup: "g" }],
      [b, { bundle: { products: [b, c], price: usd(300) }, priority: 1 }],
      [a, { amountOff: usd(50) }],
    ])
      await floor.campaign(covered, rule);
    const shopper = await retailer.visitor();
    const codes = [...(await floor.collect(shopper, a)), ...(await floor.collect(shopper, b))];
    const totalOf = async (units, offerCodes) =>
      (
        await pos.quote(
          units.map((at) => ({ barcode: barcodes[at] })),
          { offerCodes },
        )
      ).total;

    const unit = fc.nat(2);
    await fc.assert(
      fc.asyncProperty(
        fc.array(unit, { minLength: 1, maxLength: 5 }),
        unit,
        fc.shuffledSubarray(codes, { minLength: 1 }),
        async (units, extra, shown) => {
          const total = await totalOf(units, shown);
          expect(total).toBeLessThanOrEqual(await totalOf(units, shown.slice(1)));
          expect(await totalOf([...units, extra], shown)).toBeLessThanOrEqual(total + prices[extra]);
        },
      ),
      { numRuns: 40 },
    );
  });
});

describe("the till gives what the offer says", () => {
  test.each([
    ["$15 a kilogram", { fixedPrice: usd(1500) }, "0.5", 750],
    ["$15 a kilogram", { fixedPrice: usd(1500) }, "3", 4500],
    ["$15 a kilogram on all", { fixedPrice: usd(1500), ...ALL }, "3", 4500],
    ["25% off, up to $100", { percentOff: 25, maxValue: usd(10_000) }, "2", 3000],
    ["25% off, up to $7", { percentOff: 25, maxValue: usd(700) }, "2", 3300],
    ["$5 off a kilogram", { amountOff: usd(500) }, "0.2", 300],
  ])(
    "at 20 dollars a kilogram, %s (%j) on %s kg costs %i, weighed at the till or by a label",
    async (_, rule, kilograms, total) => {
      await retailer.admin.do("labelLayoutsSet", { layouts: ["28IIIIIWW.WWW", "29IIIIIPPP.PP"] });
      const item = String(++labelled).padStart(5, "0");
      const code = (prefix, measure) => {
        const digits = prefix + item + String(measure).padStart(5, "0");
        return digits + checkDigit(digits);
      };
      for (const [prefix, measure] of [
        ["28", kilograms * 1000],
        ["29", kilograms * 2000],
      ]) {
        const { barcode, offerCodes } = await floor.saved(2000, rule, { barcode: code(prefix, 0) });
        const totals = [];
        for (const line of [kg(barcode, kilograms), { barcode, quantity: kilograms * 1000, unit: "g" }])
          totals.push((await pos.quote([line], { offerCodes })).total);
        totals.push((await floor.settle({ [code(prefix, measure)]: 1 }, { offerCodes })).total.minor);
        expect(totals).toEqual([total, total, total]);
      }
    },
  );
  let labelled = 0;

  test("a condition on the price of a kilogram holds for every weight, however its amount is rounded", async () => {
    const conditions = { minPrice: usd(999), maxPrice: usd(999), expression: "product.price % 100 == 99" };
    const { barcode, offerCodes } = await floor.saved(999, { percentOff: 50, conditions });
    for (const quantity of [0.25, 0.333, 0.4, 0.6, 0.75]) {
      const { subtotal, discount } = await pos.quote([{ barcode, quantity, unit: "kg" }], { offerCodes });
      expect(discount).toBe(Math.round(subtotal / 2));
    }
    expect((await pos.quote([{ barcode, quantity: 0.5, unit: "kg", amount: 501 }], { offerCodes })).discount).toBe(0);
  });

  test("a hold that runs out frees the part of a budget that it took on top", async () => {
    const budgets = [{ per: "TOTAL", amount: usd(5000) }];
    const { barcode, offerCodes, campaignId } = await floor.saved(2000, { amountOff: usd(500), budgets });
    await pos.hold([{ barcode, quantity: 10, unit: "kg" }], { offerCodes, seconds: 30 });
    expect(await floor.used(campaignId)).toEqual([5000, 1]);
    retailer.advance(31_000);
    await expect.poll(() => floor.used(campaignId)).toEqual([500, 1]);
  });

  /** Keeps the request waiting for a table until its hold has run out and its budget has been freed. */
  function overtakenByExpiry(table, campaignId, request) {
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'
      AND (query LIKE '%"public"."Hold"%' OR query LIKE '%SELECT "shopperId" FROM "Payment"%')`;
    return retailer.connected("store", async (client) => {
      await client.query(`BEGIN; LOCK "${table}"`);
      const answer = request();
      await expect.poll(() => retailer.sql("store", waiting)).toHaveLength(1);
      retailer.advance(5 * MINUTE);
      await expect.poll(() => floor.used(campaignId)).toEqual([500, 1]);
      await client.query("COMMIT");
      return answer;
    });
  }

  test.each([
    [
      "a sale",
      "Hold",
      async ({ barcode, offerCodes }) => {
        const held = floor.keyed({ [barcode]: 1 }, { offerCodes });
        const holdId = (await retailer.till.do("basketHold", held, "hold { id }")).hold.id;
        return () => retailer.till.refusal("basketSettle", floor.keyed({ [barcode]: 1 }, { offerCodes, holdId }));
      },
    ],
    [
      "a payment by phone",
      "Payment",
      async ({ barcode, shopper }) => {
        const input = { visitId: shopper.visitId, lines: [{ barcode, quantity: 1 }], idempotencyKey: "free" };
        const paymentId = (await shopper.do("checkoutStart", input, "payment { id }")).payment.id;
        return () => shopper.refusal("paymentSubmit", { paymentId });
      },
    ],
  ])("%s is refused if its hold runs out, and frees its budget, during the request", async (_, table, prepare) => {
    const saved = await floor.saved(500, { percentOff: 100, budgets: [{ per: "TOTAL", amount: usd(800) }] });
    await retailer.admin.do("storePriceSet", {
      storeId: retailer.stores.west,
      barcode: saved.barcode,
      price: usd(800),
    });
    const request = await prepare(saved);
    expect(await floor.used(saved.campaignId)).toEqual([800, 1]);

    expect(await overtakenByExpiry(table, saved.campaignId, request)).toBe("HOLD_ENDED");
    expect(await floor.used(saved.campaignId)).toEqual([500, 1]);
  });

  test("a percentage is of the price in the store where it is used, and its budget pays for that", async () => {
    const { barcode, offerCodes, campaignId } = await floor.saved(1000, { percentOff: 25 });
    await retailer.admin.do("storePriceSet", { storeId: retailer.stores.east, barcode, price: usd(1600) });
    const sale = await new Pos(await retailer.newTill(retailer.stores.east)).sell([{ barcode }], { offerCodes });
    expect([sale.discount, sale.flags, await floor.used(campaignId)]).toEqual([400, [], [400, 1]]);
  });

  test("what a brand's budget has no room for is still given, funded by the store, and flagged", async () => {
    const barcode = await floor.product(2000);
    const shopper = await retailer.visitor();
    const rule = {
      amountOff: usd(500),
      budgets: [{ per: "TOTAL", amount: usd(800) }],
      conditions: { segments: ["LAPSED"] },
    };
    const campaignId = await floor.campaign(barcode, rule, retailer.partner);
    const offerCodes = [await floor.collectFrom(retailer.partner, campaignId, shopper, barcode)];
    const expected = { discounts: [{ amount: 1500, partnerFunded: 800, storeFunded: 700 }] };

    const held = await pos.hold([kg(barcode, "3")], { offerCodes });
    expect([held.lines, await floor.used(campaignId)]).toMatchObject([[expected], [800, 1]]);
    await pos.expecting("DELETE", `holds/${held.holdId}`);
    expect(await floor.used(campaignId)).toEqual([500, 1]);
    const sale = await pos.sell([kg(barcode, "3")], { offerCodes });
    expect([sale, await floor.used(campaignId)]).toMatchObject([{ lines: [expected], flags: ["OVERRUN"] }, [800, 1]]);
    await pos.refund(sale, { id: "1", quantity: "1.5" });
    expect([await floor.used(campaignId), await floor.booked(sale)]).toEqual([
      [400, 1],
      { PARTNER: 400, STORE: 350, DISCOUNTS: -750 },
    ]);
  });

  test("a grant's largest discount is a cap that the offer states", async () => {
    const barcode = await floor.product(2000);
    const shopper = await retailer.visitor();
    const holder = await retailer.delegate(await retailer.newPartner({ like: retailer.partner }), {
      limits: { maxDiscount: usd(600) },
    });
    const { id, code } = await shopper.collect(holder, barcode, { percentOff: 25 });
    expect(await shopper.get(`{ offer(id: "${id}") { cap { minor } } }`)).toEqual({ cap: { minor: 600 } });
    expect((await pos.quote([kg(barcode, "3")], { offerCodes: [code] })).discount).toBe(600);
  });

  test("at any weight and any price of the till's, the discount is the offer's own arithmetic", async () => {
    const half = (value) => Math.floor(value + 0.5 + 1e-7);
    const offers = [
      [await floor.saved(2000, { percentOff: 15 }), (_, amount) => half(0.15 * amount)],
      [await floor.saved(2000, { amountOff: usd(333) }), (grams, amount) => Math.min(half(0.333 * grams), amount)],
      [
        await floor.saved(2000, { fixedPrice: usd(1499) }),
        (grams, amount) => Math.max(amount - half(1.499 * grams), 0),
      ],
      [
        await floor.saved(2000, { percentOff: 50, maxValue: usd(2500) }),
        (_, amount) => Math.min(half(amount / 2), 2500),
      ],
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...offers),
        fc.integer({ min: 1, max: 20_000 }),
        fc.nat(50_000),
        async ([{ barcode, offerCodes }, says], grams, amount) => {
          expect((await pos.quote([kg(barcode, grams / 1000, amount)], { offerCodes })).discount).toBe(
            says(grams, amount),
          );
        },
      ),
      { numRuns: 80 },
    );
  });
});

describe("and no more", () => {
  /** Scans the first of some products of one campaign. Gives what comes off each of them. */
  async function discountsUnder(conditions, prices, prepare) {
    const barcodes = [];
    for (const price of prices) barcodes.push(await floor.product(price));
    await prepare?.(barcodes);
    await floor.campaign(barcodes, { percentOff: 50, ...ALL, conditions });
    const offerCodes = await floor.collect(await retailer.visitor({ segment: "LOYAL" }), barcodes[0]);
    const sale = await pos.sell(
      barcodes.map((barcode) => ({ barcode })),
      { offerCodes },
    );
    return sale.lines.map(({ discount }) => discount);
  }

  test.each([
    [{ maxPrice: usd(1000) }, [500, 30_000, 1000], [250, 0, 500]],
    [{ minPrice: usd(1000) }, [2000, 999], [1000, 0]],
    [{ expression: "product.price < 1000 && shopper.segment == 'LOYAL'" }, [500, 30_000, 600], [250, 0, 300]],
    [{ expression: "product.price < 1000 || shopper.segment == 'LOYAL'" }, [2000, 30_000, 600], [1000, 0, 300]],
  ])("%j holds for every unit, not only for the scanned one", async (conditions, prices, discounts) => {
    expect(await discountsUnder(conditions, prices)).toEqual(discounts);
  });

  test("a clearance covers only what is overstocked", async () => {
    const count = async (barcodes) => {
      for (const [at, barcode] of barcodes.entries())
        await retailer.admin.do("stockSet", {
          storeId: retailer.stores.west,
          barcode,
          quantity: at === 1 ? 5 : 50,
          overstockAbove: 10,
        });
    };
    expect(await discountsUnder({ stock: "OVERSTOCKED" }, [1000, 1000, 1000], count)).toEqual([500, 0, 500]);
  });

  test("whatever the till sends, a discounted line is in the price range, discountable, and neither excluded nor banned", async () => {
    const of = (category) => floor.product(800, { category });
    const plain = await of("Kiosk > Sweets");
    const excluded = await of("Kiosk > Papers");
    const banned = await of("Kiosk > Tobacco > Cigars");
    const conditions = {
      categories: ["kiosk"],
      exclude: { categories: ["kiosk/papers"] },
      minPrice: usd(300),
      maxPrice: usd(1000),
    };
    await floor.campaign([], { percentOff: 100, ...ALL, conditions });
    const offerCodes = await floor.collect(await retailer.visitor(), plain);
    await retailer.admin.do("discountBanAdd", { categories: ["kiosk/tobacco"] });

    const line = fc.record({
      barcode: fc.constantFrom(plain, plain, excluded, banned, "UNKNOWN"),
      quantity: fc.integer({ min: 1, max: 3 }),
      price: fc.noBias(fc.nat(1500)),
      discountable: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 6 }), async (given) => {
        const lines = given.map(({ price, ...rest }) => ({ ...rest, amount: price * rest.quantity }));
        const due = given.map(({ barcode, discountable, price }, at) =>
          barcode === plain && discountable && price >= 300 && price <= 1000 ? lines[at].amount : 0,
        );
        expect(await pos.quote(lines, { offerCodes })).toMatchObject({
          discount: sum(due),
          lines: due.map((discount) => ({ discount })),
        });
      }),
      { numRuns: 60 },
    );
  });

  test("what is never discounted gets no offer, and counts towards no threshold, until the mark is taken away", async () => {
    const food = await floor.product(1000);
    const card = await floor.product(5000);
    const shopper = await retailer.visitor();
    await floor.campaign([food, card], { amountOff: usd(500), coversAll: true, minSpend: usd(2000) });
    await retailer.admin.do("discountBanAdd", { products: [card] });
    const pseudonym = await shopper.seenBy(retailer.partner, card);
    expect([
      (await shopper.scan(card)).offers,
      await retailer.partner.refusal("offerPublish", { pseudonym, title: "No", percentOff: 5, idempotencyKey: "ban" }),
    ]).toEqual([[], "OFFER_NOT_APPLICABLE"]);

    const offerCodes = await floor.collect(shopper, food);
    const verdict = async () =>
      (await pos.quote([{ barcode: food }, { barcode: card }], { offerCodes })).offers[0].verdict;
    expect(await verdict()).toBe("BELOW_THRESHOLD");
    expect((await retailer.admin.get("{ discountBans { nodes { kind key } } }")).nodes).toContainEqual({
      kind: "PRODUCT",
      key: `0${card}`,
    });
    await retailer.admin.do("discountBanRemove", { products: [card] });
    expect(await verdict()).toBe("APPLIED");
  });

  test("a limit per shopper needs an account, and each of three guests is told so", async () => {
    const barcode = await floor.product(1000);
    const campaignId = await floor.campaign(barcode, { amountOff: usd(500), perShopper: { count: 1 } });
    for (let session = 0; session < 3; session++) {
      const guest = new Shopper(
        retailer,
        (await retailer.anonymous.do("guestStart", undefined, "token { value }")).token.value,
      );
      await guest.checkIn(retailer.stores.west);
      const [{ id: offerId }] = (await guest.scan(barcode)).offers;
      expect((await guest.attempt("offerAccept", { offerId })).userErrors).toMatchObject([
        { code: "ACCOUNT_REQUIRED", message: expect.stringContaining("Sign up") },
      ]);
    }
    expect([await floor.used(campaignId), await floor.collect(await retailer.visitor(), barcode)]).toEqual([
      [0, 0],
      [expect.any(String)],
    ]);
  });
});
