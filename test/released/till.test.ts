// format-1-till.backup is a demo as release 1ace39a left it, with sales, saved offers, a hold and a checkout under way.
// format-1-till.json has its throw-away tokens, its ids, and the requests that made them.
import { randomBytes, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { using } from "../../platform/runtime/tasks.ts";
import { checkBackup } from "../../server/backup/file.ts";
import { restore } from "../../server/backup/restore.ts";
import { readSettings } from "../../server/settings.ts";
import { startServer } from "../../server/start.ts";
import { Client } from "../support/client.ts";
import { Pos } from "../support/pos.ts";

const FILE = "test/released/format-1-till.backup";
const stored = JSON.parse(readFileSync("test/released/format-1-till.json", "utf8"));
const { storeId, barcodes } = stored;
let data, server, till, shopper, pos;

beforeAll(async () => {
  data = await mkdtemp(join(tmpdir(), "aislewise-test-"));
  const database = { databaseUrl: inject("postgresUrl"), databasePrefix: `test_${randomBytes(6).toString("hex")}` };
  const settings = readSettings({ data, ...database, port: 0, logLevel: "silent" });
  await using((parts) => restore(parts, settings, FILE));
  const then = Date.parse((await checkBackup(FILE)).at) - Date.now();
  server = await startServer(settings, { clock: () => new Date(Date.now() + then) });
  till = new Client(server.url, stored.tokens.till);
  shopper = new Client(server.url, stored.tokens.shopper);
  pos = new Pos(till);
});
afterAll(async () => {
  await server?.stop();
  await rm(data, { recursive: true, force: true });
});

test("a request that is repeated across the upgrade gets its first result", async () => {
  expect([
    (await till.do("basketSettle", stored.sale, "receipt { id }")).receipt.id,
    (await till.do("saleRefund", stored.refund, "refund { id amount { minor } }")).refund,
    (await till.do("saleReport", stored.report, "receipt { id }")).receipt.id,
    (await till.do("basketHold", stored.held, "hold { id }")).hold.id,
  ]).toEqual([stored.receiptId, { id: stored.refundId, amount: { minor: 800 } }, stored.reportId, stored.holdId]);
});

test("a receipt opens with its offers and funders, and the rest of it is refunded by line and by barcode", async () => {
  const sale = await pos.get(`sales/${stored.receiptId}`);
  expect(sale).toMatchObject({
    total: 3400,
    refunded: 800,
    lines: [
      {
        id: "1",
        quantity: "3",
        returned: "1",
        amount: 3000,
        discounts: [{ text: "On sold", amount: 600, storeFunded: 600 }],
      },
      { id: "2", name: "cheese", amount: 1000 },
    ],
  });
  expect((await pos.refund(sale, { id: "1" })).amount).toBe(1600);
  const label = {
    storeId,
    receiptId: sale.id,
    lines: [{ barcode: barcodes.label, quantity: 1 }],
    idempotencyKey: randomUUID(),
  };
  expect((await till.do("saleRefund", label, "refund { amount { minor } }")).refund.amount.minor).toBe(1000);
});

test("a hold settles at its total, and its sale can be refunded", async () => {
  const { seconds, ...basket } = stored.held;
  const { receipt } = await till.do(
    "basketSettle",
    { ...basket, holdId: stored.holdId },
    "receipt { id total { minor } }",
  );
  expect([receipt.total.minor, (await pos.refund(receipt, { id: "1" })).amount]).toEqual([2700, 2700]);
});

test("saved offers are redeemed, and keep to their campaign's limit on price unless that came later", async () => {
  const lines = [barcodes.saved, barcodes.cheap, barcodes.dear, barcodes.edited].map((barcode) => ({ barcode }));
  const sale = await pos.sell(lines, { offerCodes: Object.values(stored.codes) });
  expect(sale.lines.map(({ discount }) => discount)).toEqual([1500, 250, 0, 1000]);
});

test("a checkout on the phone completes", async () => {
  const selection = "payment { state quote { lines { name } } receipt { discount { minor } } }";
  expect((await shopper.do("paymentSubmit", { paymentId: stored.paymentId }, selection)).payment).toEqual({
    state: "PAID",
    quote: { lines: [{ name: "phone" }] },
    receipt: { discount: { minor: 700 } },
  });
});

test("credit that was taken under a sale's key comes back with that sale", async () => {
  const sale = await pos.get(`sales/${stored.paidWithCredit}`);
  expect([sale.credit, await pos.refund(sale, { id: "1" })]).toMatchObject([400, { amount: 600, credit: 400 }]);
  expect(await pos.refund({ id: stored.reportedWithCredit }, { id: "1" })).toMatchObject({ amount: 850, credit: 150 });
  expect(await shopper.get("{ myCredit { minor } }")).toEqual([{ minor: 600 }]);
});
