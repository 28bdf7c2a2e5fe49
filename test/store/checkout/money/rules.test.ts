// The laws on a campaign's names, its time and history, and who controls it.
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { DAY, HOUR } from "../../../../platform/runtime/clock.ts";
import { Pos } from "../../../support/pos.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 6000, tokenMinutes: 1440 });
const floor = shopFloor(retailer);
const stateOf = async (id) => (await retailer.admin.get(`{ campaign(id: "${id}") { state } }`)).state;

describe("a name in a rule means something", () => {
  beforeAll(() => floor.product(900, { category: "Groceries > Tobacco" }));
  const refusalOf = async (conditions) =>
    (await retailer.admin.attempt("campaignCreate", { title: "Named", percentOff: 10, draft: true, conditions }))
      .userErrors[0];

  test.each([
    [{ exclude: { categories: ["tobacco"] } }, "exclude.categories.0", '"groceries/tobacco"'],
    [{ brands: ["veltrix", "Lumorra"] }, "brands.1", '"lumora"'],
    [{ regions: ["wset"] }, "regions.0", '"west"'],
    [{ segments: ["frequnt"] }, "segments.0", '"FREQUENT"'],
    [{ history: { brands: ["brewhavn"], atMost: 0 } }, "history.brands.0", '"brewhaven"'],
    [{ exclude: { products: ["036000291452"] } }, "exclude.products.0", "00036000291452"],
    [{ expression: "product.category != 'tobacco'" }, "expression", '"groceries/tobacco"'],
    [{ expression: "!product.category.startsWith('tobacco')" }, "expression", '"groceries/tobacco"'],
    [{ expression: "product.brand.contains('lumoro')" }, "expression", '"lumora"'],
    [{ expression: "'Wast' in store.regions" }, "expression", '"west"'],
    [{ expression: "shopper.segment in ['LOYAL', 'loyal']" }, "expression", '"LOYAL"'],
  ])("%j is refused, with the nearest names", async (conditions, field, nearest) => {
    const before = await retailer.sql("store", 'SELECT count(*) FROM "Campaign"');
    expect(await refusalOf(conditions)).toEqual({
      code: "NOT_FOUND",
      field: ["input", "conditions", ...field.split(".")],
      message: expect.stringContaining(nearest),
    });
    expect(await retailer.sql("store", 'SELECT count(*) FROM "Campaign"')).toEqual(before);
  });

  test("any name that is one slip from a real one is refused, and the real one is offered", async () => {
    const real = fc.constantFrom(
      ["brands", "brewhaven"],
      ["categories", "electronics/televisions"],
      ["regions", "east"],
      ["segments", "OCCASIONAL"],
    );
    await fc.assert(
      fc.asyncProperty(real, fc.nat(3), fc.constantFrom("", "q", "qx"), async ([kind, name], fromEnd, typed) => {
        const at = name.length - 1 - fromEnd;
        expect(await refusalOf({ [kind]: [name] })).toBeUndefined();
        expect((await refusalOf({ [kind]: [name.slice(0, at) + typed + name.slice(at + 1)] })).message).toContain(
          `"${name}"`,
        );
      }),
      { numRuns: 30 },
    );
  });

  test("a part that some name has is accepted", async () => {
    expect(await refusalOf({ expression: "!product.category.endsWith('/tobacco')" })).toBeUndefined();
  });

  test("the retailer's own segments are suggested to the retailer, and to no partner", async () => {
    await retailer.admin.do("shopperSegmentSet", { shopperId: (await retailer.visitor()).id, segment: "PREGNANT" });
    for (const conditions of [{ segments: ["PREGNAN"] }, { expression: "shopper.segment == 'PREGNAN'" }]) {
      const input = { title: "Named", percentOff: 10, draft: true, conditions };
      const [{ code, message }] = (await retailer.partner.attempt("campaignCreate", input)).userErrors;
      expect([code, message.includes("PREGNANT")]).toEqual(["NOT_FOUND", false]);
      expect((await refusalOf(conditions)).message).toContain("PREGNANT");
    }
  });

  test("a segment stays known when its last shopper leaves it, so a partner cannot watch for that", async () => {
    const { id: shopperId } = await retailer.visitor({ segment: "WINE CLUB" });
    await retailer.admin.do("shopperSegmentSet", { shopperId, segment: null });
    expect(await refusalOf({ segments: ["wine club"] })).toBeUndefined();
  });

  test("a brand that names the retailer's exclusive group does not knock out the retailer's offer", async () => {
    const { barcode, shopper, shopperCode } = await floor.saved(1000, {
      amountOff: usd(100),
      exclusiveGroup: "weekly",
    });
    await shopper.checkIn(retailer.stores.west);
    await shopper.collect(retailer.partner, barcode, { amountOff: usd(200), exclusiveGroup: "weekly" });
    expect((await new Pos(retailer.till).quote([{ barcode }], { shopperCode })).discount).toBe(300);
  });
});

describe("the retailer has the last word", () => {
  const brandCampaign = async () => floor.campaign(await floor.product(1000), { percentOff: 5 }, retailer.partner);

  test("only the retailer lifts its own pause", async () => {
    const campaignId = await brandCampaign();
    await retailer.admin.do("campaignPause", { campaignId });
    expect([await retailer.partner.refusal("campaignLaunch", { campaignId }), await stateOf(campaignId)]).toEqual([
      "STATE_CONFLICT",
      "PAUSED",
    ]);
    await retailer.admin.do("campaignLaunch", { campaignId });
    expect(await stateOf(campaignId)).toBe("LIVE");
  });

  test("in any order of pauses, launches, edits and verdicts, a brand's campaign is live only while neither side has stopped it", async () => {
    const moves = [
      "chain pauses",
      "chain launches",
      "chain turns down",
      "brand pauses",
      "brand launches",
      "brand edits",
    ];
    await fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...moves), { minLength: 4, maxLength: 9 }), async (order) => {
        const barcode = await floor.product(1000);
        const campaignId = await floor.campaign(barcode, { percentOff: 5 }, retailer.partner);
        const stopped = { chain: false, brand: false };
        let revision = 1;
        for (const move of order) {
          const [side, verb] = move.split(" ");
          const caller = side === "chain" ? retailer.admin : retailer.partner;
          if (verb === "edits") {
            await caller.do("campaignUpdate", {
              campaignId,
              campaign: { title: "Edited", percentOff: 6, conditions: { products: [barcode] } },
            });
            revision++;
          } else if (verb === "launches") {
            if (!(await caller.refusal("campaignLaunch", { campaignId }))) stopped[side] = false;
            else expect(side === "chain" ? !stopped.chain : stopped.chain).toBe(true);
          } else {
            await (verb === "pauses"
              ? caller.do("campaignPause", { campaignId })
              : caller.do("campaignApprove", { campaignId, revision, approved: false }));
            stopped[side] = true;
          }
          expect(await stateOf(campaignId), order.join()).toBe(stopped.chain || stopped.brand ? "PAUSED" : "LIVE");
        }
      }),
      { numRuns: 20 },
    );
  });

  test("ending a mistyped campaign withdraws its unsaved offers, and a recall its saved ones", async () => {
    const pos = new Pos(retailer.till);
    const { barcode, shopper, campaignId, offerCodes } = await floor.saved(1000, { percentOff: 90 });
    const slow = await retailer.visitor();
    const paying = await retailer.visitor();
    const paid = await retailer.visitor();
    const [{ id: offerId }] = (await slow.scan(barcode)).offers;
    const { holdId } = await pos.hold([{ barcode }], { offerCodes: await floor.collect(paying, barcode) });
    const usedCodes = await floor.collect(paid, barcode);
    const earlier = await pos.sell([{ barcode }], { offerCodes: usedCodes });
    const verdictOn = async (codes) => (await pos.quote([{ barcode }], { offerCodes: codes })).offers[0];

    await retailer.admin.do("campaignEnd", { campaignId });
    expect(await slow.refusal("offerAccept", { offerId })).toBe("OFFER_EXPIRED");
    expect([await slow.get(`{ offer(id: "${offerId}") { state } }`), await verdictOn(offerCodes)]).toMatchObject([
      { state: "EXPIRED" },
      { verdict: "APPLIED" },
    ]);

    expect(await retailer.admin.refusal("campaignRecall", { campaignId, reason: " " })).toBe("INVALID_INPUT");
    expect(await retailer.rival.refusal("campaignRecall", { campaignId, reason: "Not mine" })).toBe("NOT_FOUND");
    await retailer.admin.do("campaignRecall", { campaignId, reason: "It should have said 9%." });
    expect(await verdictOn(offerCodes)).toMatchObject({
      verdict: "EXPIRED",
      explanation: '"An offer" was withdrawn: It should have said 9%.',
    });
    expect(
      (await shopper.send("{ savedOffers { nodes { id } } recalledOffers { nodes { recallReason } } }")).data,
    ).toEqual({
      savedOffers: { nodes: [] },
      recalledOffers: { nodes: [{ recallReason: "It should have said 9%." }] },
    });
    await pos.void(earlier);
    const late = await pos.post("late-sales", {
      at: retailer.clock(),
      lines: [{ barcode }],
      offers: [{ code: offerCodes[0] }],
    });
    expect([(await verdictOn(usedCodes)).verdict, late.flags, (await pos.post("sales", { holdId })).total]).toEqual([
      "EXPIRED",
      ["NOT_VALID"],
      100,
    ]);
    await expect.poll(() => floor.used(campaignId)).toEqual([900, 1]);
  });

  test.each(["sales", "late-sales"])("a recalled offer gives no more than was held, in %s", async (path) => {
    const { barcode, offerCodes, campaignId } = await floor.saved(10_000, { percentOff: 90, maxQuantity: 10 });
    const pos = new Pos(retailer.till);
    const { holdId } = await pos.hold([{ barcode }], { offerCodes });
    for (const reason of ["A mistake.", "Something else."])
      await retailer.admin.do("campaignRecall", { campaignId, reason });
    const sale = await pos.post(path, {
      holdId,
      lines: [{ barcode, quantity: 10 }],
      ...(path !== "sales" && { at: retailer.clock() }),
    });
    expect([sale.discount, await retailer.admin.get(`{ campaign(id: "${campaignId}") { recallReason } }`)]).toEqual([
      9000,
      { recallReason: "A mistake." },
    ]);
  });

  test("a brand cannot tell from an end or a recall which of its offers had been saved", async () => {
    const barcode = await floor.product(1000);
    const campaignId = await floor.campaign(
      barcode,
      { percentOff: 5, conditions: { segments: ["LAPSED"] } },
      retailer.partner,
    );
    const ids = [];
    for (const saves of [true, false]) {
      const shopper = await retailer.visitor();
      const pseudonym = await shopper.seenBy(retailer.partner, barcode);
      ids.push((await retailer.partner.do("campaignOfferPublish", { pseudonym, campaignId }, "offer { id }")).offer.id);
      if (saves) await shopper.accept(ids.at(-1));
    }
    const seen = () =>
      Promise.all(
        ids.map((id) =>
          retailer.partner.get(`{ offer(id: "${id}") { state expiresAt recallReason history { state } } }`),
        ),
      );
    const before = await seen();
    await retailer.partner.do("campaignEnd", { campaignId });
    expect(await seen()).toEqual(before);
    await retailer.partner.do("campaignRecall", { campaignId, reason: "A mistake" });
    const [saved, unsaved] = await seen();
    expect(saved).toEqual(unsaved);
  });
});

describe("time and history are whole", () => {
  let storeId;
  beforeAll(async () => ({ id: storeId } = await retailer.newStore({ timeZone: "UTC" })));
  const appliesAt = async (conditions, at) =>
    (
      await retailer.admin.get(
        "query($campaign: CampaignInput!, $scan: SampleScanInput!) { campaignPreview(campaign: $campaign, scan: $scan) { applies } }",
        {
          campaign: { title: "Late", percentOff: 10, conditions },
          scan: { storeId, barcode: retailer.products.printer, at },
        },
      )
    ).applies;
  const NIGHT = { from: "22:00", until: "02:00" };

  test.each([
    ["2027-01-01T01:00:00Z", false],
    ["2027-01-01T23:00:00Z", true],
    ["2027-01-02T01:00:00Z", true],
    ["2027-01-02T23:00:00Z", false],
  ])("Fridays from 22:00 to 02:00, or only Friday the first of January: at %s, %s", async (at, applies) => {
    expect(await appliesAt({ weekdays: [5], hours: NIGHT }, at)).toBe(applies);
    expect(await appliesAt({ firstDay: "2027-01-01", lastDay: "2027-01-01", hours: NIGHT }, at)).toBe(applies);
  });

  test("any hours are one unbroken stretch from their start on a chosen weekday", async () => {
    const MONDAY = Date.parse("2027-01-04T00:00:00Z");
    const clock = (hour) => `${String(hour % 24).padStart(2, "0")}:00`;
    const upTo = (min, max) => fc.noBias(fc.integer({ min, max }));
    await fc.assert(
      fc.asyncProperty(upTo(1, 7), upTo(0, 23), upTo(1, 23), upTo(-26, 26), async (weekday, from, length, offset) => {
        const at = new Date(MONDAY + (weekday - 1) * DAY + (from + offset + 0.5) * HOUR);
        const conditions = { weekdays: [weekday], hours: { from: clock(from), until: clock(from + length) } };
        expect(await appliesAt(conditions, at)).toBe(offset >= 0 && offset < length);
      }),
      { numRuns: 80 },
    );
  });

  test("a coffee buyer is no new buyer, however much else they have bought since, with or without a barcode", async () => {
    const coffee = await floor.product(500, { category: "Drinks > Coffee" });
    const other = await floor.product(100);
    await retailer.admin.do("productsImport", {
      rows: [{ sku: "LOOSE-BEANS", name: "Loose beans", brand: "Lumora", category: "Drinks > Coffee" }],
    });
    const history = { categories: ["drinks/coffee"], atMost: 0 };
    await floor.campaign(coffee, { title: "Try our coffee", percentOff: 50, conditions: { history } });
    const pos = new Pos(retailer.till);

    const past = fc.record({
      first: fc.constantFrom({ barcode: coffee }, { sku: "LOOSE-BEANS" }, { barcode: other }),
      daysAgo: fc.constantFrom(1, 29),
      since: fc.constantFrom(1, 200, 450),
    });
    await fc.assert(
      fc.asyncProperty(past, async ({ first, daysAgo, since }) => {
        const shopper = await retailer.visitor({ shares: ["PURCHASE_HISTORY"] });
        const shopperCode = await shopper.code();
        await pos.post("late-sales", {
          at: new Date(retailer.clock() - daysAgo * DAY),
          shopperCode,
          lines: [{ ...first, amount: 500 }],
        });
        await pos.sell(Array(since).fill({ barcode: other }), { shopperCode });
        const pseudonym = await shopper.seenBy(retailer.partner, coffee);
        expect((await shopper.scan(coffee)).offers).toHaveLength(first.barcode === other ? 1 : 0);
        expect(
          (await retailer.partner.get(`{ profile(pseudonym: "${pseudonym}") { purchases { daysAgo } } }`)).purchases,
        ).toHaveLength(since + 1);
      }),
      { numRuns: 10, examples: [[{ first: { barcode: coffee }, daysAgo: 29, since: 200 }]] },
    );
  });

  test("an offer that is made after midnight on a campaign's last night lasts until its hours end", async () => {
    const midnight = (Math.floor(retailer.clock() / DAY) + 1) * DAY;
    const barcode = await floor.product(1000);
    const campaignId = await floor.campaign(barcode, {
      percentOff: 10,
      conditions: { lastDay: floor.today("UTC"), hours: NIGHT },
    });
    await floor.travel(midnight + HOUR - retailer.clock());
    const { offers } = await (await retailer.visitor({ store: storeId })).scan(barcode, "offers { expiresAt }");
    expect([offers, await stateOf(campaignId)]).toEqual([
      [{ expiresAt: new Date(midnight + 2 * HOUR).toISOString() }],
      "LIVE",
    ]);
  });
});
