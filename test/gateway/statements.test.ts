import pg from "pg";
import { beforeAll, expect, test, vi } from "vitest";
import { useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { usd } from "../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 1000 });
const floor = shopFloor(retailer);
let shopper;

beforeAll(async () => {
  shopper = await retailer.visitor();
  for (let made = 0; made < 100; made++) {
    const barcode = await floor.product(1000, {
      name: `A ${made}`,
      brand: `Brand ${made}`,
      category: `Category ${made}`,
    });
    await floor.campaign(barcode, { amountOff: usd(100), budgets: [{ per: "TOTAL", count: 5 }] });
    await shopper.checkIn(retailer.stores.west);
    await floor.settle({ [barcode]: 1 }, { offerCodes: await floor.collect(shopper, barcode) });
  }
});

/** Background jobs send statements too. They only add, so the least of several counts is the query's own. */
async function statementsFor(caller, query) {
  const sent = vi.spyOn(pg.Client.prototype, "query");
  await caller.get(query);
  const statements = sent.mock.calls.map(([statement]) => statement.text ?? statement);
  sent.mockRestore();
  return statements.filter((text) => !/sequence_events|"(Happening|Webhook|Agent|Chore)"/.test(text)).length;
}

test.each([
  ["products", "admin", "name price { minor } brand { name } category { name } description specs { name }"],
  ["campaigns", "admin", "title state organization { name } budgetUse { usedCount }"],
  ["visits", "admin", "store { name } offers { title issuer { name } history { state } } adviceRequests { id }"],
  ["myVisits", "shopper", "scannedProducts { name description price { minor } } membership { tier }"],
  [
    "myPurchases",
    "shopper",
    "total { minor } store { name } lines { discount { minor } product { name description } }",
  ],
  ["postings", "admin", "account amount { minor }"],
])("a list of 100 %s costs no more statements than a list of one", async (list, who, selection) => {
  const caller = who === "admin" ? retailer.admin : shopper;
  const query = (first) => `{ ${list}(first: ${first}) { nodes { ${selection} } } }`;
  expect((await caller.get(query(100))).nodes).toHaveLength(100);
  let ofOne = Infinity;
  for (let sample = 0; sample < 12; sample++) ofOne = Math.min(ofOne, await statementsFor(caller, query(1)));
  expect(ofOne).toBeGreaterThan(0);
  await expect.poll(() => statementsFor(caller, query(100))).toBeLessThanOrEqual(ofOne);
});
