import { expect, onTestFinished, test } from "vitest";
import { PRODUCTS } from "../../cli/demo/catalogue.ts";
import { useChain } from "../support/chain.ts";
import { usd } from "../support/shopper.ts";

const chain = useChain();

async function campaign(conditions, benefit = { percentOff: 10 }) {
  const { campaign } = await chain.admin.do(
    "campaignCreate",
    { title: "Under test", conditions, ...benefit },
    "campaign { id }",
  );
  const end = () => chain.admin.do("campaignEnd", { campaignId: campaign.id });
  onTestFinished(end);
  return end;
}

/** The 329.00 television, scanned in the west by a shopper of segment LOYAL. */
async function isAnswered() {
  const { offers } = await (await chain.visitor({ segment: "loyal" })).scan(chain.products.plainTv);
  return offers.some((offer) => offer.title === "Under test");
}

test.each([
  [{}, true],
  [{ products: [PRODUCTS.plainTv.barcode] }, true],
  [{ products: [PRODUCTS.tv.barcode] }, false],
  [{ categories: ["Electronics"] }, true],
  [{ categories: ["electronics/televisions"] }, true],
  [{ categories: ["electronics/tele"] }, false],
  [{ products: [PRODUCTS.tv.barcode], categories: ["electronics"] }, true],
  [{ segments: ["Loyal", "NEW"] }, true],
  [{ segments: ["NEW"] }, false],
  [{ regions: ["West"] }, true],
  [{ regions: ["east"] }, false],
  [{ minPrice: usd(32_900), maxPrice: usd(32_900) }, true],
  [{ minPrice: usd(32_901) }, false],
  [{ maxPrice: usd(32_899) }, false],
  [{ minPrice: { minor: 1, currency: "EUR" } }, false],
  [{ segments: ["LOYAL"], regions: ["east"] }, false],
])("a campaign for %j answers: %s", async (conditions, answers) => {
  await campaign(conditions);
  expect(await isAnswered()).toBe(answers);
});

test("an amount is offered only in stores of its currency", async () => {
  await campaign({}, { amountOff: { minor: 500, currency: "EUR" } });
  expect(await isAnswered()).toBe(false);
});

test("an ended campaign answers no more, and its offers stay good", async () => {
  const end = await campaign({});
  const shopper = await chain.visitor();
  const { offers } = await shopper.scan(chain.products.printer);
  await end();

  expect(await isAnswered()).toBe(false);
  expect(await shopper.accept(offers[0].id)).toHaveLength(20);
  const { nodes } = await chain.admin.get("{ campaigns(first: 1) { nodes { title endedAt benefit { percentOff } } } }");
  expect(nodes).toEqual([{ title: "Under test", endedAt: expect.any(String), benefit: { percentOff: 10 } }]);
});

test("a campaign that could never answer is refused", async () => {
  const create = (conditions) => chain.admin.refusal("campaignCreate", { title: "Never", percentOff: 1, conditions });
  expect(await create({ minPrice: usd(2), maxPrice: usd(1) })).toBe("INVALID_INPUT");
  expect(await create({ products: ["036000291453"] })).toBe("BARCODE_CHECK_DIGIT");
});

test("a segment is set only for a shopper who exists, and can be cleared", async () => {
  const { id } = await chain.visitor({ segment: "LOYAL" });
  expect(await chain.admin.refusal("shopperSegmentSet", { shopperId: "nobody", segment: "LOYAL" })).toBe("NOT_FOUND");
  expect(await chain.admin.do("shopperSegmentSet", { shopperId: id }, "shopper { id segment }")).toEqual({
    shopper: { id, segment: null },
  });
});
