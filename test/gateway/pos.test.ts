import { randomUUID } from "node:crypto";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import fc from "fast-check";
import { generateSource } from "oazapfts";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { fileOf } from "../support/command.ts";
import { Pos } from "../support/pos.ts";
import { useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { usd } from "../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 6000 });
const floor = shopFloor(retailer);
const LINE = { sku: "ANY", amount: 100 };
let pos, document;
beforeAll(async () => {
  pos = new Pos(retailer.till);
  document = await new Pos({ url: retailer.url }).get("openapi.json");
});

/** Checks a body against a schema of the served document, and refuses any property that it does not name. */
function expectDescribed(name, body) {
  const closed = JSON.stringify(document.components.schemas)
    .replaceAll("#/components/schemas/", "#/$defs/")
    .replaceAll('"properties":', '"additionalProperties":false,"properties":');
  expect(
    z.fromJSONSchema({ $ref: `#/$defs/${name}`, $defs: JSON.parse(closed) }).safeParse(body).error,
  ).toBeUndefined();
}

test("a client that a stock generator makes from the OpenAPI document completes a sale, and gets what the document says", async () => {
  const folder = await mkdtemp("generated/client-");
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(
    `${folder}/api.ts`,
    await generateSource(await fileOf(JSON.stringify(document), "openapi.json"), { optimistic: true }),
  );
  const api = await import(resolve(folder, "api.ts"));
  api.defaults.baseUrl = new URL(api.servers.server1, retailer.url).href;

  const { id: tillId, secret } = await retailer.newTill(retailer.stores.west);
  const token = await api.createToken({ tillId, secret });
  api.defaults.headers = { authorization: `Bearer ${token.token}` };
  const { barcode, shopperCode } = await floor.saved(1000, { percentOff: 25 });
  const basket = { shopperCode, lines: [{ id: "1", barcode, quantity: "2", unit: "kg", amount: 1800 }] };
  const quote = await api.createQuote(basket);
  const hold = await api.createHold("hold-1", basket);
  const sale = await api.createSale("sale-1", { holdId: hold.holdId, reference: "generated" });
  const found = await api.findSales({ reference: "generated" });
  const refund = await api.createRefund(sale.id, "refund-1", { lines: [{ id: "1", quantity: 0.5 }] });
  const problem = await api.voidSale(sale.id).catch(({ data }) => data);
  expect([quote.total, sale.total, found.sales[0].id, refund.amount, problem.code]).toEqual([
    1350,
    1350,
    sale.id,
    337,
    "STATE_CONFLICT",
  ]);

  const answers = {
    Token: token,
    Quote: quote,
    Hold: hold,
    Sale: sale,
    Sales: found,
    Refund: refund,
    Problem: problem,
  };
  for (const [name, body] of Object.entries(answers)) expectDescribed(name, body);
});

test("REST and GraphQL agree on random baskets, quoted and sold", async () => {
  const barcodes = [await floor.product(333, { sku: "A" }), await floor.product(1999), await floor.product(7)];
  const [a, b, c] = barcodes;
  await floor.campaign(a, { multiBuy: { buy: 2, free: 1 }, maxQuantity: 6 });
  await floor.campaign(barcodes, { percentOff: 12.5, coversAll: true, maxValue: usd(700) });
  await floor.campaign(c, { fixedPrice: usd(5), maxQuantity: 3 });
  const OFFER = "text amount { minor } storeFunded { minor } partnerFunded { minor }";
  const PRICED = `subtotal { minor } discount { minor } total { minor } rebate { minor }
    lines { id: lineId known name quantity: decimalQuantity amount { minor } discount { minor } total { minor } discounts { ${OFFER} } rebates { ${OFFER} } }`;
  const plain = (priced) => JSON.parse(JSON.stringify(priced), (_, value) => value?.minor ?? value);

  const line = fc.oneof(
    fc.record(
      {
        barcode: fc.constantFrom(...barcodes),
        quantity: fc.integer({ min: 1, max: 5 }),
        amount: fc.nat(3000),
        discountable: fc.boolean(),
      },
      { requiredKeys: ["barcode"] },
    ),
    fc.record({
      barcode: fc.constant(b),
      unit: fc.constant("kg"),
      quantity: fc.nat(3000).map((grams) => (grams / 1000).toFixed(3)),
    }),
    fc.record({ sku: fc.constantFrom("A", "unknown"), amount: fc.nat(3000) }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 8 }), async (lines) => {
      const shopper = await retailer.visitor();
      for (const barcode of [a, c]) await floor.collect(shopper, barcode);
      await shopper.collect(retailer.partner, b, { rebate: usd(111) });
      const shopperCode = await shopper.code();
      const tillLines = lines.map(({ quantity, unit, amount, ...rest }) => ({
        ...rest,
        quantity: quantity?.toString(),
        unit: unit?.toUpperCase(),
        amount: amount === undefined ? null : usd(amount),
      }));
      const input = { storeId: retailer.stores.west, tillLines, shopperCode };

      const quoted = plain(
        await retailer.till.get(`query($input: BasketQuoteInput!) { basketQuote(input: $input) { ${PRICED} } }`, {
          input,
        }),
      );
      expect(await pos.quote(lines, { shopperCode })).toMatchObject(quoted);
      expect(await pos.void(await pos.sell(lines, { shopperCode }))).toMatchObject({ ...quoted, rebate: 0 });
      expect(
        plain(
          (await retailer.till.do("basketSettle", { ...input, idempotencyKey: randomUUID() }, `receipt { ${PRICED} }`))
            .receipt,
        ),
      ).toEqual(quoted);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ["no lines", { lines: [] }, 400, "INVALID_INPUT", "#/lines"],
  ["a misspelt name", { lines: [{ sku: "A", ammount: 1 }] }, 400, "INVALID_INPUT", "#/lines/0/ammount"],
  ["a decimal amount", { lines: [{ sku: "A", amount: 3.49 }] }, 400, "INVALID_INPUT", "#/lines/0/amount"],
  ["a negative amount", { lines: [{ sku: "A", amount: -1 }] }, 400, "INVALID_INPUT", "#/lines/0/amount"],
  ["a decimal comma", { lines: [LINE, { ...LINE, quantity: "0,75" }] }, 400, "INVALID_INPUT", "#/lines/1/quantity"],
  ["an unknown unit", { lines: [{ ...LINE, unit: "stone" }] }, 400, "INVALID_INPUT", "#/lines/0/unit"],
  ["no barcode or SKU", { lines: [{ amount: 1 }] }, 400, "INVALID_INPUT", "#/lines/0"],
  ["one id twice", { lines: [LINE, { ...LINE, id: "1" }] }, 400, "INVALID_INPUT", "#/lines/1/id"],
  ["a NUL", { lines: [{ ...LINE, name: "a\0b" }] }, 400, "INVALID_INPUT", undefined],
  ["an unknown item with no amount", { lines: [{ sku: "NOWHERE" }] }, 422, "NOT_FOUND", "#/lines/0/sku"],
  ["an unknown produce code as a barcode", { lines: [{ barcode: "4999" }] }, 422, "NOT_FOUND", "#/lines/0/barcode"],
  ["an unknown offer", { lines: [LINE], offerCodes: ["NONE"] }, 422, "NOT_FOUND", "#/offerCodes/0"],
  ["an unknown shopper", { lines: [LINE], shopperCode: "U1" }, 422, "NOT_FOUND", "#/shopperCode"],
  ["an unknown hold", { holdId: "none" }, 422, "NOT_FOUND", "#/holdId"],
  ["broken JSON", '{"lines": [', 400, "INVALID_INPUT", undefined],
  ["a list for a body", [], 400, "INVALID_INPUT", undefined],
  ["too large a body", JSON.stringify({ reference: "x".repeat(2 ** 21) }), 413, "LIMIT_EXCEEDED", undefined],
])(
  "a sale with %s is a problem that points at its cause, and writes nothing",
  async (_, body, status, code, pointer) => {
    const receipts = () => retailer.sql("store", 'SELECT count(*) FROM "Receipt"');
    const before = await receipts();
    const answer = await pos.send("POST", "sales", body);
    expect([answer.status, answer.headers.get("content-type"), answer.body.code, answer.body.pointer]).toEqual([
      status,
      "application/problem+json; charset=utf-8",
      code,
      pointer,
    ]);
    expect(answer.body.detail).not.toContain("tillLines");
    expectDescribed("Problem", answer.body);
    expect(await receipts()).toEqual(before);
  },
);

test("what changes anything needs a key, and a key is for one request", async () => {
  const body = { lines: [LINE] };
  expect((await pos.send("POST", "sales", body, { key: null })).body).toMatchObject({
    status: 400,
    detail: expect.stringContaining("Idempotency-Key"),
  });
  const first = await pos.post("sales", body, "7/1");
  expect(await pos.post("sales", `\uFEFF${JSON.stringify(body, null, 2)}`, '"7/1"')).toEqual(first);
  for (const other of [{ lines: [{ ...LINE, amount: 101 }] }, { ...body, reference: "another" }])
    expect(await pos.refusal("sales", other, "7/1")).toBe("IDEMPOTENCY_KEY_REUSED");
});

test("every route has the rights of its operation", async () => {
  const { id } = await pos.sell([LINE]);
  const returned = { lines: [{ id: "1" }] };
  const requests = [
    ["POST", "quotes", { lines: [LINE] }],
    ["POST", "holds", { lines: [LINE] }],
    ["DELETE", "holds/any"],
    ["POST", "sales", { lines: [LINE] }],
    ["POST", "late-sales", { at: retailer.clock(), lines: [LINE] }],
    ["GET", "sales"],
    ["GET", `sales/${id}`],
    ["POST", `sales/${id}/void`],
    ["POST", `sales/${id}/refunds`, returned],
    ["POST", `sales/${id}/exchanges`, returned],
  ];
  expect(Object.values(document.paths).flatMap(Object.keys)).toHaveLength(requests.length + 1);
  for (const [token, status] of [
    [undefined, 401],
    ["stale", 401],
    [retailer.tokens.partner, 403],
    [retailer.tokens.shopper, 403],
    [retailer.tokens.staff, 403],
  ]) {
    const caller = new Pos({ url: retailer.url, token });
    for (const request of requests) expect((await caller.send(...request)).status, request[1]).toBe(status);
  }
  expect(await pos.get(`sales/${id}`)).toMatchObject({ refunded: 0, voidedAt: null });
  for (const request of [
    ["GET", "sales/none"],
    ["POST", "sales/none/void"],
    ["GET", "nowhere"],
  ])
    expect((await pos.send(...request)).body).toMatchObject({ status: 404, code: "NOT_FOUND" });
  expect((await pos.send("POST", "tokens", { tillId: "none", secret: "wrong" })).status).toBe(401);
});

test("REST counts against the till's limit on requests, and works where only registered operations may run", async () => {
  await retailer.restart({ requestsPerMinute: 5, registeredOperations: await fileOf("") });
  const till = new Pos(retailer.till);
  const answers = [];
  for (let sent = 0; sent < 6; sent++) answers.push(await till.send("POST", "quotes", { lines: [LINE] }));
  expect([answers[0].status, answers[5].status, answers[5].body.code, answers[5].headers.get("retry-after")]).toEqual([
    200,
    429,
    "RATE_LIMITED",
    "1",
  ]);
});
