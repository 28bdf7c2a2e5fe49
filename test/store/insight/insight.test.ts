import { describe, expect, test } from "vitest";
import { BUILT_IN_SEGMENTS } from "../../../domain/insight/segments.ts";
import { DAY, MINUTE } from "../../../platform/runtime/clock.ts";
import { run } from "../../support/command.ts";
import { useRetailer } from "../../support/retailer.ts";
import { shopFloor } from "../../support/shop-floor.ts";
import { publish, usd } from "../../support/shopper.ts";

const FIGURES = "scans bought helpRequests issued viewed accepted redeemed cost { minor }";

function dashboardOf(retailer) {
  const day = (offset) => new Date(retailer.clock().getTime() + offset * DAY).toISOString().slice(0, 10);
  const period = () => ({ from: day(-40), to: day(1) });
  const query = (by) =>
    `query($filter: InsightFilter!) { funnel(filter: $filter, by: ${by}) { csv total { ${FIGURES} } rows { key label figures { ${FIGURES} } } } }`;
  const funnel = (caller, by, filter) => caller.get(query(by), { filter: { ...period(), ...filter } });
  const scansBy = async (...args) =>
    Object.fromEntries((await funnel(...args)).rows.map(({ key, figures }) => [key, figures.scans]));
  return {
    period,
    funnel,
    scansBy,
    refusal: (caller, by) => retailer.as(caller.token).errorCode(query(by), { filter: period() }),
  };
}

describe("a retailer without a past", () => {
  const retailer = useRetailer();
  const floor = shopFloor(retailer);
  const { period, funnel, scansBy, refusal } = dashboardOf(retailer);
  const crowd = async (count, options, act) => {
    const shoppers = [];
    for (let made = 0; made < count; made += 10)
      shoppers.push(
        ...(await Promise.all(
          Array.from({ length: Math.min(10, count - made) }, async (_, at) => {
            const shopper = await retailer.visitor(options);
            await act(shopper, made + at);
            return shopper;
          }),
        )),
      );
    return shoppers;
  };

  test("the funnel follows an offer to the till, and its totals equal the ledger's by every breakdown", async () => {
    const barcode = await floor.product(1000, { name: "=Kettle" });
    const ignored = await floor.product(700);
    const id = await floor.campaign(barcode, { amountOff: usd(150), maxQuantity: 2 });
    const buyer = await retailer.visitor({ segment: "GOLD" });
    const browser = await retailer.visitor();
    const offerCodes = await floor.collect(buyer, barcode);
    offerCodes.push(
      await buyer.accept(
        await publish(retailer.partner, await buyer.seenBy(retailer.partner, retailer.products.printer)),
      ),
    );
    for (const each of [barcode, ignored]) await browser.scan(each);
    await floor.refund(await floor.settle({ [barcode]: 2, [retailer.products.printer]: 1 }, { offerCodes }), {
      [barcode]: 1,
    });

    const [{ minor }] = await retailer.sql(
      "store",
      `SELECT sum(minor)::int AS minor FROM "Posting" WHERE account IN ('STORE', 'PARTNER')`,
    );
    expect(minor).toBe(1150);
    for (const by of ["DAY", "STORE", "REGION", "PRODUCT", "SEGMENT", "CAMPAIGN"]) {
      expect((await funnel(retailer.admin, by)).total, by).toMatchObject({
        scans: by === "CAMPAIGN" ? 0 : 4,
        issued: 3,
        accepted: 2,
        redeemed: 2,
        cost: [{ minor }],
      });
    }
    expect((await funnel(retailer.admin, "CAMPAIGN")).rows[0]).toMatchObject({
      key: id,
      figures: { issued: 2, viewed: 1, redeemed: 1, cost: [{ minor: 150 }] },
    });
    expect([
      await scansBy(retailer.admin, "SEGMENT"),
      await scansBy(retailer.admin, "REGION", { region: "east" }),
    ]).toEqual([{ GOLD: 2, "": 2 }, {}]);
    expect((await funnel(retailer.admin, "PRODUCT")).csv).toContain(",'=Kettle,2,1,0,2,");
    const { rows } = await retailer.admin.get(
      "query($filter: InsightFilter!) { scannedNotBought(filter: $filter) { rows { figures { scans bought } } } }",
      { filter: period() },
    );
    expect(rows.map(({ figures }) => figures.scans - figures.bought)).toEqual([1, 1, 0]);
  });

  test("advice has its waits, ratings and purchases by staff member", async () => {
    const shopper = await retailer.visitor();
    await retailer.staff.do("dutySet", { onDuty: true });
    const requestId = (
      await shopper.do("adviceAsk", { visitId: shopper.visitId, barcode: retailer.products.rivalTv }, "request { id }")
    ).request.id;
    await retailer.staff.do("adviceAccept", { requestId });
    retailer.advance(MINUTE);
    for (const step of ["adviceArrive", "adviceComplete"]) await retailer.staff.do(step, { requestId });
    await shopper.do("adviceRate", { requestId, rating: 4 });
    await floor.settle({ [retailer.products.rivalTv]: 1 }, { shopperCode: await shopper.code() });
    expect(
      await retailer.admin.get(
        "query($filter: InsightFilter!) { adviceFigures(filter: $filter, by: STAFF) { staffMember { name } requests boughtAfter rating secondsToArrive } }",
        { filter: period() },
      ),
    ).toEqual([
      {
        staffMember: { name: "Joe" },
        requests: 1,
        boughtAfter: 1,
        rating: 4,
        secondsToArrive: expect.toSatisfy((seconds) => seconds >= 60),
      },
    ]);
  });

  test("a brand sees its own figures once the day is over: scans exactly, and what shoppers did within the margin", async () => {
    // The least noise that a retailer can set, so that a small crowd shows through it.
    await retailer.admin.do("offerSettingsUpdate", { epsilon: 10 });
    const { id: store } = await retailer.newStore();
    const a = await floor.product(100);
    const b = await floor.product(100);
    const keys = [a, b].map((barcode) => barcode.padStart(14, "0"));
    await floor.campaign(a, { percentOff: 5, conditions: { segments: ["LOYAL"] } }, retailer.partner);
    await crowd(90, { store, segment: "LOYAL", shares: ["SEGMENT"] }, async (shopper, turn) => {
      const phone = shopper.offers();
      await shopper.scan(a);
      const { offer } = await phone.next();
      if (turn < 75) await shopper.do("offerView", { offerId: offer.id });
      await phone.close();
    });
    await crowd(11, { store, segment: "LAPSED" }, (shopper) => shopper.scan(b));
    const filter = { storeId: store };
    expect([await scansBy(retailer.admin, "PRODUCT", filter), await scansBy(retailer.partner, "STORE")]).toEqual([
      { [keys[0]]: 90, [keys[1]]: 11 },
      {},
    ]);
    const { todayDueAt } = await retailer.partner.get("{ partnerStatistics { todayDueAt } }");

    await floor.travel(new Date(todayDueAt) - retailer.clock());
    await expect.poll(() => scansBy(retailer.partner, "PRODUCT", filter)).toEqual({ [keys[0]]: 90, [keys[1]]: 11 });
    expect([
      await scansBy(retailer.subcontractor, "STORE", filter),
      await scansBy(retailer.rival, "PRODUCT", filter),
    ]).toEqual([{ [store]: 101 }, {}]);
    expect([await refusal(retailer.rival, "SEGMENT"), await refusal(retailer.subcontractor, "SEGMENT")]).toEqual([
      "FORBIDDEN",
      "FORBIDDEN",
    ]);

    const { csv, total } = await retailer.partner.get(
      "query($filter: InsightFilter!) { funnel(filter: $filter, by: CAMPAIGN) { csv total { issued viewed accepted secondsToView margins { issued viewed } } } }",
      { filter: { ...period(), ...filter } },
    );
    // Noise of 60 has a chance of about one in a million.
    expect(total).toEqual({
      issued: 90,
      viewed: expect.toSatisfy((count) => count > 15),
      accepted: expect.toSatisfy((count) => count < 60),
      secondsToView: null,
      margins: { issued: 0, viewed: 13 },
    });
    expect(csv).toMatch(/,viewed_margin,.*\r\n.*,0,13,13,\d+\r\n/);
    const segments = await scansBy(retailer.partner, "SEGMENT");
    expect(Object.keys(segments)).toEqual(expect.arrayContaining(["*", ...BUILT_IN_SEGMENTS]));
    expect(segments.LOYAL).toBeGreaterThan(0);
    expect(await funnel(retailer.partner, "SEGMENT")).toEqual(await funnel(retailer.partner, "SEGMENT"));
  });

  test("a planted effect is recovered from scans, tills and the control group", async () => {
    const barcode = await floor.product(1000);
    const id = await floor.campaign(barcode, { amountOff: usd(100), controlPercent: 50 });
    const seen = { true: 0, false: 0 };
    // Three in five buy with the offer, of whom one forgets to use it, and one in five buys without.
    await crowd(270, {}, async (shopper) => {
      const [offer] = (await shopper.scan(barcode)).offers;
      const turn = seen[Boolean(offer)]++ % 5;
      if (turn < (offer ? 3 : 1))
        await floor.settle(
          { [barcode]: 1 },
          offer && turn > 0 ? { offerCodes: [await shopper.accept(offer.id)] } : { shopperCode: await shopper.code() },
        );
    });
    const uplift = async () =>
      (
        await retailer.admin.get(
          `{ campaign(id: "${id}") { uplift { verdict offered { shoppers } control { shoppers } purchaseRate { value low high } spendPerShopper { low high } returnOnDiscount { value } } } }`,
        )
      ).uplift;
    expect((await uplift()).verdict).toBe("TOO_EARLY");
    await floor.travel(8 * DAY);
    await expect
      .poll(uplift)
      .toMatchObject({ verdict: "INCREASE", offered: { shoppers: seen.true }, control: { shoppers: seen.false } });
    const { purchaseRate, spendPerShopper, returnOnDiscount } = await uplift();
    expect([purchaseRate.value, returnOnDiscount.value]).toEqual([
      expect.closeTo(0.4, 1),
      expect.toSatisfy((ratio) => ratio > 8 && ratio < 10),
    ]);
    expect([spendPerShopper.low < 360, spendPerShopper.high > 360, spendPerShopper.low > 0]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("an import brings segments and recommendations, the retailer's own rules go first, and a shopper can turn recommendations off", async () => {
    const pasta = await floor.product(200);
    const sauce = await floor.product(300);
    const shopper = await retailer.visitor();
    const line = (customer, daysAgo, barcode, minor = 200) => ({
      customer,
      receipt: `${customer}/${daysAgo}`,
      at: new Date(retailer.clock() - daysAgo * DAY),
      barcode,
      quantity: 1,
      amount: usd(minor),
    });
    const others = Array.from({ length: 200 }, (_, at) => [
      line(`c${at}`, 100 + at, pasta),
      line(`c${at}`, 100 + at, sauce),
    ]).flat();
    await retailer.admin.do("purchasesImport", {
      rows: [...others, ...[1, 2, 3].map((daysAgo) => line("regular", daysAgo, pasta, 9000))],
    });
    await retailer.admin.do("customerLink", { customerNumber: "regular", shopperId: shopper.id });
    const segment = async () =>
      (await retailer.admin.get(`{ visit(id: "${shopper.visitId}") { shopper { segment } } }`)).shopper.segment;
    await expect.poll(segment).toBe("LOYAL");
    await retailer.admin.do("segmentRulesSet", {
      rules: [
        { segment: "asleep", notBoughtForDays: 250 },
        { segment: "big", minSpend: usd(27_000), boughtWithinDays: 2 },
      ],
    });
    await expect.poll(segment).toBe("BIG");
    await expect
      .poll(() => retailer.admin.get("{ segmentSizes { segment shoppers } }"))
      .toContainEqual({ segment: "ASLEEP", shoppers: 50 });

    const recommended = () => shopper.get("{ recommendations { reason product { gtin } } }");
    await expect.poll(recommended).toContainEqual({ reason: "BOUGHT_TOGETHER", product: { gtin: `0${sauce}` } });
    await shopper.do("recommendationsSet", { on: false });
    expect(await recommended()).toEqual([]);
  });
});

describe("a new demo", () => {
  const retailer = useRetailer({ seeds: true });
  const { funnel } = dashboardOf(retailer);

  test("has a simulated past whose books agree, and takes simulated shoppers", async () => {
    const { total } = await funnel(retailer.admin, "DAY");
    const [{ minor }] = await retailer.sql(
      "store",
      `SELECT sum(minor)::int AS minor FROM "Posting" WHERE account IN ('STORE', 'PARTNER')`,
    );
    expect([total.scans > 80, total.redeemed > 3, total.cost, await retailer.admin.get("{ simulatedUntil }")]).toEqual([
      true,
      true,
      [{ minor }],
      expect.any(String),
    ]);
    expect((await funnel(retailer.partner, "STORE")).total.issued).toBeGreaterThan(0);

    expect(await run(["simulate", "--demo", retailer.data, "--visits", "6", "--per-minute", "6000"])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^(Visit \d: scanned .*\n){6}$/),
    });
    expect((await funnel(retailer.admin, "DAY")).total.scans).toBeGreaterThanOrEqual(total.scans + 6);
  });
});
