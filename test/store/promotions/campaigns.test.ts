import { expect, onTestFinished, test } from "vitest";
import { PRODUCTS } from "../../../demo/catalogue.ts";
import { useRetailer } from "../../support/retailer.ts";
import { basket, usd } from "../../support/shopper.ts";

const retailer = useRetailer();

async function campaign(conditions, benefit = { percentOff: 10 }) {
  const { campaign } = await retailer.admin.do(
    "campaignCreate",
    { title: "Under test", conditions, ...benefit },
    "campaign { id }",
  );
  const end = () => retailer.admin.do("campaignEnd", { campaignId: campaign.id });
  onTestFinished(end);
  return end;
}

/** The 329.00 television, scanned in the west by a shopper of segment LOYAL. */
async function isAnswered() {
  const { offers } = await (await retailer.visitor({ segment: "loyal" })).scan(retailer.products.plainTv);
  return offers.some((offer) => offer.title === "Under test");
}

test.each([
  [{}, true],
  [{ products: [PRODUCTS.plainTv.barcode] }, true],
  [{ products: [PRODUCTS.tv.barcode] }, false],
  [{ categories: ["Electronics"] }, true],
  [{ categories: ["electronics/televisions"] }, true],
  [{ categories: ["electronics/audio"] }, false],
  [{ products: [PRODUCTS.tv.barcode], categories: ["electronics"] }, true],
  [{ segments: ["Loyal", "NEW"] }, true],
  [{ segments: ["NEW"] }, false],
  [{ regions: ["West"] }, true],
  [{ regions: ["east"] }, false],
  [{ minPrice: usd(32_900), maxPrice: usd(32_900) }, true],
  [{ minPrice: usd(32_901) }, false],
  [{ maxPrice: usd(32_899) }, false],
  [{ brands: ["Lumora"] }, true],
  [{ brands: ["veltrix"] }, false],
  [{ categories: ["electronics"], exclude: { brands: ["lumora"] } }, false],
  [{ exclude: { categories: ["groceries"] } }, true],
  [{ history: { atMost: 0 } }, true],
  [{ history: { atLeast: 1 } }, false],
  [{ stock: "IN_STOCK" }, true],
  [{ stock: "OVERSTOCKED" }, false],
  [{ firstDay: "2999-01-01" }, false],
  [{ lastDay: "2001-01-01" }, false],
  [{ expression: "product.price > 30000 && 'west' in store.regions && shopper.segment == 'LOYAL'" }, true],
  [{ expression: "product.category.startsWith('groceries')" }, false],
  // It passes the trial on saving, and divides by zero here.
  [{ expression: "1 / (product.price - 32900) <= 1" }, false],
  [{ segments: ["LOYAL"], regions: ["east"] }, false],
])("a campaign for %j answers: %s", async (conditions, answers) => {
  await campaign(conditions);
  expect(await isAnswered()).toBe(answers);
});

test("an amount is offered only in stores of its currency", async () => {
  await campaign({}, { amountOff: { minor: 500, currency: "EUR" } });
  expect(await isAnswered()).toBe(false);
});

test("an ended campaign answers no more, and its saved offers stay good", async () => {
  const end = await campaign({});
  const shopper = await retailer.visitor();
  const { offers } = await shopper.scan(retailer.products.printer);
  const code = await shopper.accept(offers[0].id);
  await end();

  expect(await isAnswered()).toBe(false);
  expect(await shopper.accept(offers[0].id)).toBe(code);
  const { nodes } = await retailer.admin.get(
    "{ campaigns(first: 1) { nodes { title endedAt benefit { percentOff } } } }",
  );
  expect(nodes).toEqual([{ title: "Under test", endedAt: expect.any(String), benefit: { percentOff: 10 } }]);
});

test("a campaign that could never answer is refused", async () => {
  const create = (conditions) =>
    retailer.admin.refusal("campaignCreate", { title: "Never", percentOff: 1, conditions });
  expect(await create({ minPrice: usd(2), maxPrice: usd(1) })).toBe("INVALID_INPUT");
  expect(await create({ products: ["036000291453"] })).toBe("BARCODE_CHECK_DIGIT");
});

test("a segment is set only for a shopper who exists, and can be cleared", async () => {
  const { id } = await retailer.visitor({ segment: "LOYAL" });
  expect(await retailer.admin.refusal("shopperSegmentSet", { shopperId: "nobody", segment: "LOYAL" })).toBe(
    "NOT_FOUND",
  );
  expect(await retailer.admin.do("shopperSegmentSet", { shopperId: id }, "shopper { id segment }")).toEqual({
    shopper: { id, segment: null },
  });
});

test.each([
  ["product.price >", "cannot be used"],
  ["product.price", "true or false"],
  ["1 / 0 == 1", "fails on a sample"],
  ["false && shopper.email == ''", "and no email"],
  ["true || secret", "is no value"],
  ["product.gtin.matches('(a+)+$')", "not offered"],
  ["shopper.purchases.all(a, shopper.purchases.all(b, true))", "no other loop"],
  ["[1,2,3].map(a, [a, a]).size() > 0", "a loop runs over"],
  ["shopper.purchases.all(a, a in shopper.purchases)", "all purchases again"],
  [`${"(1+".repeat(40)}1${")".repeat(40)} == 1`, "nested"],
  [`true${" && true".repeat(80)}`, "500 characters"],
])("a runaway or failing condition is refused on saving (%#)", async (expression, cause) => {
  const { userErrors } = await retailer.admin.attempt("campaignCreate", {
    title: "Never",
    percentOff: 1,
    conditions: { expression },
  });
  expect(userErrors).toMatchObject([
    { field: ["input", "conditions", "expression"], message: expect.stringContaining(cause) },
  ]);
});

test("a campaign goes from draft to live, paused and ended, and an edit leaves the offers made as they are", async () => {
  const rule = { title: "Under test", percentOff: 10 };
  const { id: campaignId, state } = (
    await retailer.admin.do("campaignCreate", { ...rule, draft: true }, "campaign { id state }")
  ).campaign;
  const after = async (name, input) => [
    (await retailer.admin.do(name, { campaignId, ...input }, "campaign { state }")).campaign.state,
    await isAnswered(),
  ];
  expect([state, await isAnswered()]).toEqual(["DRAFT", false]);
  expect(await after("campaignLaunch")).toEqual(["LIVE", true]);
  const shopper = await retailer.visitor();
  const [offer] = (await shopper.scan(retailer.products.plainTv)).offers;
  await shopper.accept(offer.id);

  expect(
    await after("campaignUpdate", { campaign: { ...rule, percentOff: 50, conditions: { firstDay: "2999-01-01" } } }),
  ).toEqual(["SCHEDULED", false]);
  expect(await after("campaignUpdate", { campaign: { ...rule, percentOff: 50 } })).toEqual(["LIVE", true]);
  expect(await after("campaignPause")).toEqual(["PAUSED", false]);
  expect(await after("campaignEnd")).toEqual(["ENDED", false]);
  expect(await retailer.admin.refusal("campaignLaunch", { campaignId })).toBe("STATE_CONFLICT");
  const sale = basket(retailer.stores.west, retailer.products.plainTv, [await shopper.accept(offer.id)]);
  expect((await retailer.till.do("basketSettle", sale, "receipt { discount { minor } }")).receipt.discount.minor).toBe(
    3290,
  );
});

test("a preview gives every reason why not, and what the offer would be worth", async () => {
  const preview = (caller, conditions, scan) =>
    caller.get(
      "query($campaign: CampaignInput!, $scan: SampleScanInput!) { campaignPreview(campaign: $campaign, scan: $scan) { applies reasons maxValue { minor } } }",
      {
        campaign: { title: "Trial", percentOff: 10, maxQuantity: 2, conditions },
        scan: {
          storeId: retailer.stores.east,
          barcode: retailer.products.plainTv,
          at: "2027-03-01T03:30:00Z",
          ...scan,
        },
      },
    );
  const late = { weekdays: [7], hours: { from: "22:00", until: "02:00" }, segments: ["LOYAL"] };
  expect(await preview(retailer.partner, late, { segment: "loyal" })).toEqual({
    applies: true,
    reasons: [],
    maxValue: { minor: 6580 },
  });
  expect((await preview(retailer.rival, late, { at: "2027-03-01T15:00:00Z" })).reasons).toEqual([
    "It does not run on this day of the week.",
    "It is 10:00 in the store, and it runs from 22:00 until 02:00.",
    "The shopper is not known to be in the segment LOYAL.",
    expect.stringContaining("is outside your grant"),
  ]);
});
