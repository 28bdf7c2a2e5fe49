import { expect, test } from "vitest";
import { DAY, MINUTE } from "../../../platform/runtime/clock.ts";
import { useRetailer } from "../../support/retailer.ts";
import { shopFloor } from "../../support/shop-floor.ts";
import { usd } from "../../support/shopper.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
const today = () => retailer.clock().toLocaleDateString("sv", { timeZone: "America/Los_Angeles" });
const statement = (caller, day, whose = "") =>
  caller.get(
    `{ statement(from: "${day}", to: "${day}" ${whose}) { csv totals { minor } lines { subcontractor net { minor } } } }`,
  );

test("each funder has its part on its own statement, once the day is over, with no customer, receipt or time in it", async () => {
  const barcode = await floor.product(1000, { name: '=HYPERLINK("x")' });
  const day = today();
  const campaignId = await floor.campaign(
    barcode,
    { amountOff: usd(333), maxQuantity: 2, conditions: { segments: ["LAPSED"] } },
    retailer.partner,
  );
  await retailer.admin.do("campaignApprove", { campaignId, revision: 1, approved: true, storePercent: 25 });
  const shopper = await retailer.visitor();
  const { offer } = await retailer.partner.do(
    "campaignOfferPublish",
    { pseudonym: await shopper.seenBy(retailer.partner, barcode), campaignId },
    "offer { id }",
  );
  const split = await floor.settle({ [barcode]: 2 }, { offerCodes: [await shopper.accept(offer.id)] });
  expect(await floor.booked(split)).toEqual({ PARTNER: 499, STORE: 167, DISCOUNTS: -666 });
  expect(await floor.refund(split, { [barcode]: 1 })).toBe(667);
  const { code } = await (await retailer.visitor()).collect(retailer.subcontractor, barcode, { amountOff: usd(100) });
  await floor.settle({ [barcode]: 1 }, { offerCodes: [code] });

  const { organization } = await retailer.partner.get("{ viewer { organization { id } } }");
  expect((await statement(retailer.admin, day, `organizationId: "${organization.id}"`)).totals).toEqual([
    { minor: 350 },
  ]);
  expect((await statement(retailer.partner, day)).lines).toEqual([]);

  await floor.travel(2 * DAY);
  expect((await statement(retailer.partner, day)).csv.split("\r\n")).toEqual([
    "day,store,barcode,product,subcontractor,currency,redemptions,discounts,returns,rebates,net",
    `${day},Larkspur San Francisco,0${barcode},"'=HYPERLINK(""x"")",Pacific Promotions,USD,1,1.00,0.00,0.00,1.00`,
    `${day},Larkspur San Francisco,0${barcode},"'=HYPERLINK(""x"")",,USD,1,4.99,-2.49,0.00,2.50`,
    "",
  ]);
  expect((await statement(retailer.subcontractor, day)).totals).toEqual([{ minor: 100 }]);
  expect((await statement(retailer.rival, day, `organizationId: "${organization.id}"`)).lines).toEqual([]);
  expect([(await statement(retailer.admin, day)).totals, await floor.used(campaignId, retailer.partner)]).toEqual([
    [{ minor: 83 }],
    [333, expect.toBeOneOf([0, 1])],
  ]);
});

test.each([
  ['UPDATE "Posting" SET minor = 0', "append-only"],
  [
    `INSERT INTO "Posting" (id, "entryId", kind, at, day, "storeId", account, minor, currency) VALUES ('a', 'b', 'RETURN', now(), '', '', 'STORE', 1, 'USD')`,
    "does not balance",
  ],
])("the database refuses %s", (sql, cause) => expect(retailer.sql("store", sql)).rejects.toThrow(cause));

test("a rebate is credited once, after the return period, less what came back, and can be spent", async () => {
  const barcode = await floor.product(1000);
  let shopper = await retailer.visitor();
  const { code } = await shopper.collect(retailer.partner, barcode, { rebate: usd(200), maxQuantity: 3 });
  const receipt = await floor.settle({ [barcode]: 3 }, { offerCodes: [code] });
  expect([receipt.total.minor, receipt.rebate.minor, await floor.refund(receipt, { [barcode]: 1 })]).toEqual([
    3000, 600, 1000,
  ]);
  const credit = () => shopper.get("{ myCredit { minor } }");

  await floor.travel(30 * DAY - 5 * MINUTE);
  shopper = await retailer.signIn(shopper);
  expect([await credit(), await floor.booked(receipt)]).toEqual([[], {}]);
  retailer.advance(5 * MINUTE);
  await expect.poll(credit).toEqual([{ minor: 400 }]);
  await retailer.restart();
  expect(await floor.booked(receipt)).toEqual({ PARTNER: 400, SHOPPER_CREDIT: -400 });
  expect(await retailer.till.refusal("saleRefund", floor.keyed({ [barcode]: 1 }, { receiptId: receipt.id }))).toBe(
    "RETURN_PERIOD_OVER",
  );
  // So it is for a refund that began a moment earlier, or on a replica whose clock is behind.
  retailer.advance(-2 * MINUTE);
  expect(await retailer.till.refusal("saleRefund", floor.keyed({ [barcode]: 1 }, { receiptId: receipt.id }))).toBe(
    "RETURN_PERIOD_OVER",
  );
  retailer.advance(2 * MINUTE);

  const payment = { storeId: retailer.stores.west, shopperCode: await shopper.code(), amount: usd(300) };
  const refusals = await Promise.all(
    ["a", "a", "b", "b"].map((idempotencyKey) => retailer.till.refusal("creditSpend", { ...payment, idempotencyKey })),
  );
  expect([refusals.toSorted(), await credit()]).toEqual([
    ["CREDIT_TOO_LOW", "CREDIT_TOO_LOW", undefined, undefined],
    [{ minor: 100 }],
  ]);
});

test.each([
  ["14 December", "-12-14T12:00:00-05:00", "-12-14", "-12-14T23:30:00-05:00", "-12-15T00:01:00-05:00"],
  [
    "a day after the clocks go forward",
    "-03-01T12:00:00-05:00",
    "-03-20",
    "-03-20T23:30:00-04:00",
    "-03-21T00:01:00-04:00",
  ],
  ["a day after they go back", "-10-25T12:00:00-04:00", "-11-10", "-11-10T23:30:00-05:00", "-11-11T00:01:00-05:00"],
])(
  "an offer that ends on %s in New York is good at 23:30 there, and not at 00:01",
  async (_, issued, lastDay, good, late) => {
    const year = retailer.clock().getUTCFullYear() + 1;
    const goTo = (time) => floor.travel(Date.parse(year + time) - retailer.clock());
    await goTo(issued);
    const barcode = await floor.product(1000);
    await floor.campaign(barcode, {
      amountOff: usd(100),
      validForHours: 2000,
      conditions: { lastDay: year + lastDay },
    });
    const offerCodes = await floor.collect(await retailer.visitor({ store: "east" }), barcode);

    for (const [time, verdict, offered] of [
      [good, "APPLIED", 1],
      [late, "EXPIRED", 0],
    ]) {
      await goTo(time);
      const quote = await floor.quote(
        floor.basket({ [barcode]: 1 }, { offerCodes, storeId: retailer.stores.east }),
        await retailer.newTill(retailer.stores.east),
      );
      expect([
        quote.offers[0].verdict,
        (await (await retailer.visitor({ store: "east" })).scan(barcode)).offers.length,
      ]).toEqual([verdict, offered]);
    }
  },
);
