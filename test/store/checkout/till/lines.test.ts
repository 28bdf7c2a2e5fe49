import { randomUUID } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { sum } from "../../../../domain/money/shares.ts";
import { Pos } from "../../../support/pos.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
let pos;
beforeAll(() => {
  pos = new Pos(retailer.till);
});

test("each line says what came off it, under which text, and who funds that, in the quote, the sale and the refund", async () => {
  const rows = [{ sku: "4011", name: "Bananas", brand: "Lumora", category: "Produce > Fruit", price: usd(2000) }];
  await retailer.admin.do("productsImport", { rows });
  const apples = await floor.product(100, { category: "Produce > Fruit" });
  const shopper = await retailer.visitor();
  const rule = {
    title: "A quarter off all our fruit",
    receiptText: "25% off fruit",
    percentOff: 25,
    coversAll: true,
    maxValue: usd(5000),
  };
  const campaignId = await floor.campaign(
    [],
    { ...rule, conditions: { categories: ["produce/fruit"], segments: ["LAPSED"] } },
    retailer.partner,
  );
  await retailer.admin.do("campaignApprove", { campaignId, revision: 1, approved: true, storePercent: 20 });
  await floor.collectFrom(retailer.partner, campaignId, shopper, apples);
  const { organization } = await retailer.partner.get("{ viewer { organization { id } } }");

  const lines = [{ id: "1", sku: "4011", quantity: "0.750", unit: "kg", amount: 1500, discountable: true }];
  const more = { reference: "7/000123", shopperCode: await shopper.code(), offerCodes: [] };
  const quote = await pos.quote(lines, more);
  const sale = await pos.sell(lines, more);
  const offer = { offerId: expect.any(String), text: "25% off fruit", partnerId: organization.id };
  expect(quote).toMatchObject({ currency: "USD", subtotal: 1500, discount: 375, total: 1125 });
  expect(quote.lines).toMatchObject([
    {
      id: "1",
      known: true,
      name: "Bananas",
      amount: 1500,
      discount: 375,
      total: 1125,
      discounts: [{ ...offer, amount: 375, storeFunded: 75, partnerFunded: 300 }],
    },
  ]);
  expect([quote.id, sale.id, sale.lines]).toEqual([undefined, expect.any(String), quote.lines]);

  expect(await pos.refund(sale, { id: "1", quantity: "0.250" })).toMatchObject({
    amount: 375,
    lines: [
      {
        id: "1",
        quantity: "0.25",
        amount: 500,
        discounts: [{ ...offer, amount: 125, storeFunded: 25, partnerFunded: 100 }],
      },
    ],
  });
  expect(
    (await pos.send("POST", `sales/${sale.id}/refunds`, { lines: [{ id: "1", quantity: 0.6 }] })).body,
  ).toMatchObject({ code: "RETURN_EXCEEDS_SALE", detail: "Only 0.5 of this can still be returned." });
  expect(await pos.refusal(`sales/${sale.id}/void`)).toBe("STATE_CONFLICT");
  expect((await pos.quote([{ barcode: "4011", quantity: 0.1 + 0.2, unit: "kg" }])).total).toBe(600);

  const funders = "{ myPurchases { nodes { lines { name discounts { text storeFunded { minor } } } } } }";
  expect(await shopper.errorCode(funders)).toBe("FORBIDDEN");
  expect((await shopper.get(funders.replace("storeFunded", "amount"))).nodes).toEqual([
    { lines: [{ name: "Bananas", discounts: [{ text: "25% off fruit", amount: { minor: 375 } }] }] },
  ]);
});

test("two lines of one product stay two, and unknown items, deposits and lines of nothing pass through", async () => {
  const { barcode, offerCodes } = await floor.saved(1000, { percentOff: 50, coversAll: true, maxValue: usd(9000) });
  const lines = [
    { id: "b", barcode, amount: 1000 },
    { id: "a", barcode, quantity: 3, amount: 1000 },
    { id: "reduced", barcode, amount: 200, discountable: false },
    { id: "new", barcode: "036000291452", name: "Tissues", amount: 349 },
    { id: "smudged", barcode: "03600029145", amount: 1 },
    { id: "deposit", sku: "DEP", amount: 25, discountable: false },
    { id: "bottles", sku: "DEP", quantity: 4, amount: -100, discountable: false },
    { id: "coupon slip", barcode, quantity: 0, amount: 0 },
  ];
  const sale = await pos.sell(lines, { offerCodes });
  expect(sale.lines.map(({ id, known, amount, discount }) => [id, known, amount, discount])).toEqual([
    ["b", true, 1000, 500],
    ["a", true, 1000, 500],
    ["reduced", true, 200, 0],
    ["new", false, 349, 0],
    ["smudged", false, 1, 0],
    ["deposit", false, 25, 0],
    ["bottles", false, -100, 0],
    ["coupon slip", true, 0, 0],
  ]);
  const refunds = [];
  for (const id of ["a", "a", "a", "new"]) refunds.push((await pos.refund(sale, { id, quantity: 1 })).amount);
  expect([sale.total, refunds, await pos.refusal(`sales/${sale.id}/refunds`, { lines: [{ id: "bottles" }] })]).toEqual([
    1475,
    [166, 167, 167, 349],
    "INVALID_INPUT",
  ]);

  const { lines: released } = await retailer.till.get(
    `{ receipt(id: "${sale.id}") { lines { product { gtin name description } quantity } } }`,
  );
  expect(released[3]).toEqual({ product: { gtin: "00000000000000", name: "Tissues", description: null }, quantity: 1 });
  expect((await pos.void(await pos.sell(lines))).refunded).toBe(2475);
});

test("a SKU with several barcodes gets the offers that were saved on any of them, and the ban on any", async () => {
  const first = await floor.product(1000, { sku: "TWIN" });
  const other = await floor.product(300);
  const { barcode, shopper, shopperCode } = await floor.saved(1000, { amountOff: usd(500) }, { sku: "TWIN" });
  const total = async (...more) => (await pos.quote([{ sku: "TWIN" }, ...more], { shopperCode })).total;
  expect(await total()).toBe(500);
  await floor.campaign(first, { amountOff: usd(100) });
  await floor.collect(shopper, first);
  expect(await total()).toBe(400);
  await floor.campaign(other, { bundle: { products: [barcode, other], price: usd(1000) }, priority: 1 });
  await floor.collect(shopper, other);
  expect(await total({ barcode: other })).toBe(400);
  await retailer.admin.do("discountBanAdd", { products: [barcode] });
  expect(await total()).toBe(1000);
});

test("a basket of 2,000 lines with 3,000 discounts is sold, exported and voided, and one more line is refused", async () => {
  const barcode = await floor.product(100);
  await floor.campaign(barcode, { percentOff: 10, coversAll: true, maxValue: usd(900_000), priority: 1 });
  for (const minor of [100_000, 200_000]) await floor.campaign(barcode, { amountOff: usd(minor), coversAll: true });
  const lines = Array.from({ length: 2000 }, (_, at) =>
    at % 2 ? { barcode, amount: 100 + at } : { sku: `X${at}`, amount: 7 },
  );
  const sale = await pos.sell(lines, { offerCodes: await floor.collect(await retailer.visitor(), barcode) });
  expect([sale.lines.length, sale.subtotal, sale.discount]).toEqual([
    2000,
    sum(lines.map(({ amount }) => amount)),
    410_000,
  ]);

  let exported = 0;
  let after = null;
  do {
    const page = await retailer.admin.get(
      "query($after: String) { purchaseLines(first: 200, after: $after) { nodes { receipt } pageInfo { hasNextPage endCursor } } }",
      { after },
    );
    exported += page.nodes.filter(({ receipt }) => receipt === sale.id).length;
    after = page.pageInfo.hasNextPage && page.pageInfo.endCursor;
  } while (after && exported <= 2000);
  expect([exported, (await pos.void(sale)).refunded]).toEqual([2000, sale.total]);
  expect((await pos.send("POST", "sales", { lines: [...lines, lines[0]] })).body).toMatchObject({
    status: 400,
    detail: "lines: must have at most 2000 items",
  });
});

test("a receipt is found by the till's reference, in its own store or in all", async () => {
  const reference = `7/${randomUUID()} & more`;
  const eastern = new Pos(await retailer.newTill(retailer.stores.east));
  const lines = [{ sku: "ANY", amount: 100 }];
  const west = await pos.sell(lines, { reference });
  const east = await eastern.sell(lines, { reference });
  const found = async (till, more = "") =>
    (await till.get(`sales?reference=${encodeURIComponent(reference)}${more}`)).sales.map(({ id }) => id);
  const neighbour = new Pos(await retailer.newTill(retailer.stores.west));
  expect([
    await found(neighbour),
    await found(eastern),
    await found(pos, "&store=all"),
    (await neighbour.get("sales")).sales,
  ]).toEqual([[west.id], [east.id], [east.id, west.id], []]);
  expect([
    (await eastern.refund(west, { id: "1" })).amount,
    await eastern.refusal(`sales/${(await pos.sell(lines)).id}/void`),
  ]).toEqual([100, "FORBIDDEN"]);
});
