// The law that reports count what they name.
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkDigit } from "../../../../domain/barcodes/gtin.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { DAY } from "../../../../platform/runtime/clock.ts";
import { Pos } from "../../../support/pos.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 6000 });
const floor = shopFloor(retailer);

/** Asks for the days around now, which has today in every store. */
function statement(selection, organizationId = "chain") {
  const [from, to] = [-DAY, DAY].map((offset) => new Date(+retailer.clock() + offset).toISOString().slice(0, 10));
  return retailer.admin.send(
    `{ statement(from: "${from}", to: "${to}", organizationId: "${organizationId}") { ${selection} } }`,
  );
}

async function pagedLines(organizationId, first, pages = Number.POSITIVE_INFINITY) {
  const lines = [];
  for (let page = 0, after = null; page < pages && (page === 0 || after); page++) {
    const selection = `pagedLines(first: ${first}, after: ${JSON.stringify(after)}) { nodes { store { id } product { gtin name } redemptions net { minor } } pageInfo { hasNextPage endCursor } }`;
    const { nodes, pageInfo } = (await statement(selection, organizationId)).data.statement.pagedLines;
    lines.push(...nodes);
    after = pageInfo.hasNextPage ? pageInfo.endCursor : null;
  }
  return lines;
}

/** A partner with a brand of its own, and a campaign for 10% off all of it. */
async function newBrand(rows) {
  const partner = await retailer.newPartner({ rights: ["INTENTS_READ", "OFFERS_PUBLISH", "BRAND_CAMPAIGNS_MANAGE"] });
  const { organizationId } = partner;
  await retailer.admin.do("productsImport", {
    rows: rows.map((row) => ({ ...row, brand: organizationId })),
    brands: [{ brand: organizationId, organizationId }],
  });
  const campaignId = await floor.campaign([], { percentOff: 10, coversAll: true, maxValue: usd(1_000_000) }, partner);
  const coupon = async () => floor.collectFrom(partner, campaignId, await retailer.visitor(), rows[0].barcode);
  return { organizationId, campaignId, coupon };
}

const products = (prefix, count) =>
  Array.from({ length: count }, (_, at) => `${prefix}${String(at).padStart(6, "0")}`).map((digits) => ({
    barcode: digits + checkDigit(digits),
    name: digits,
    price: usd(1000),
  }));

test("one coupon on 500 products is one redemption, and a day of 101 such stores has its totals, pages and CSV", async () => {
  const rows = products("952111", 500);
  const { organizationId, coupon } = await newBrand(rows);
  await new Pos(retailer.till).sell(
    rows.map(({ barcode }) => ({ barcode })),
    { offerCodes: [await coupon()] },
  );
  const { lines, redemptions } = (await statement("redemptions lines { redemptions }", organizationId)).data.statement;
  expect([lines.length, sum(lines.map((line) => line.redemptions)), redemptions]).toEqual([500, 1, 1]);

  // The same entry, as a hundred more stores would have booked it.
  const stores = Array.from({ length: 100 }, (_, at) => ({
    name: `Store ${at}`,
    region: "west",
    postcode: "1",
    timeZone: "UTC",
    currency: "USD",
  }));
  await retailer.admin.do("storesImport", { rows: stores });
  await retailer.sql(
    "store",
    `ALTER TABLE "Posting" DISABLE TRIGGER tally;
     INSERT INTO "Posting" (id, "entryId", kind, at, day, "storeId", account, "organizationId", "offerId", gtin, minor, currency)
     SELECT posting.id || store.id, store.id, kind, at, day, store.id, account, "organizationId", "offerId", gtin, minor, posting.currency
     FROM "Posting" AS posting, "Store" AS store
     WHERE store.name LIKE 'Store %' AND "entryId" = (SELECT min("entryId") FROM "Posting" WHERE "organizationId" = '${organizationId}');
     ALTER TABLE "Posting" ENABLE TRIGGER tally; ANALYZE "Posting"`,
  );
  const whole = (await statement("totals { minor } redemptions csv", organizationId)).data.statement;
  expect([whole.totals, whole.redemptions, whole.csv.trim().split("\r\n").length]).toEqual([
    [{ minor: 101 * 50_000 }],
    101,
    50_501,
  ]);
  const paged = await pagedLines(organizationId, 200, 16);
  expect(new Set(paged.map(({ store, product }) => store.id + product.gtin)).size).toBe(3200);
  expect(new Set(paged.map(({ store }) => store.id)).size).toBe(7);
  expect((await statement("lines { day }", organizationId)).errors[0].message).toContain("pagedLines");
});

test("after any sales, voids and refunds, the statement and the funnel have what the tills were told", async () => {
  const rows = [...products("952222", 2), { sku: "4011", name: "Bananas", price: usd(120) }];
  const { organizationId, campaignId, coupon } = await newBrand(rows);
  const pos = new Pos(retailer.till);
  const funded = ({ lines }) =>
    sum(lines.flatMap(({ discounts }) => discounts.map(({ partnerFunded }) => partnerFunded)));
  const figures = async () => {
    const filter = `{ from: "${floor.today()}", to: "${floor.today()}" }`;
    const funnel = await retailer.admin.get(
      `{ funnel(filter: ${filter}, by: CAMPAIGN) { rows { key figures { redeemed cost { minor } } } } }`,
    );
    return funnel.rows.find(({ key }) => key === campaignId).figures;
  };
  const expected = { minor: 0, redemptions: 0 };

  await fc.assert(
    fc.asyncProperty(
      fc.subarray(rows, { minLength: 1 }),
      fc.constantFrom("keep", "void", "void and sell again", "refund"),
      fc.boolean(),
      fc.integer({ min: 1, max: 3 }),
      async (bought, then, isTallied, pageSize) => {
        const offerCodes = [await coupon()];
        const sell = () =>
          pos.sell(
            bought.map(({ barcode, sku }) => ({ barcode, sku, quantity: 2 })),
            { offerCodes },
          );
        const sale = await sell();
        if (isTallied) await figures();
        if (then.startsWith("void")) await pos.void(sale);
        if (then === "void and sell again") await sell();
        if (then === "refund") expected.minor -= funded(await pos.refund(sale, { id: "1", quantity: 1 }));
        if (then !== "void")
          Object.assign(expected, { minor: expected.minor + funded(sale), redemptions: expected.redemptions + 1 });

        const { totals, redemptions } = (await statement("totals { minor } redemptions", organizationId)).data
          .statement;
        const lines = await pagedLines(organizationId, pageSize);
        const { redeemed, cost } = await figures();
        expect({ minor: totals[0].minor, redemptions }).toEqual(expected);
        expect({
          minor: sum(lines.map(({ net }) => net.minor)),
          redemptions: sum(lines.map((line) => line.redemptions)),
        }).toEqual(expected);
        expect({ minor: cost[0].minor, redemptions: redeemed }).toEqual(expected);
      },
    ),
    { numRuns: 16 },
  );
  expect((await pagedLines(organizationId, 10)).map(({ product }) => product.name)).toContain("Bananas");
});

test("a scan whose sale was voided did not lead to a purchase", async () => {
  const barcode = await floor.product(1000);
  const shopper = await retailer.visitor();
  const pos = new Pos(retailer.till);
  const bought = async () => {
    const { rows } = await retailer.admin.get(
      `{ funnel(filter: { from: "${floor.today()}", to: "${floor.today()}" }, by: PRODUCT) { rows { key figures { bought } } } }`,
    );
    return rows.find(({ key }) => key === `0${barcode}`).figures.bought;
  };
  await shopper.scan(barcode);
  const sale = await pos.sell([{ barcode }], { shopperCode: await shopper.code() });
  expect(await bought()).toBe(1);
  await pos.void(sale);
  expect(await bought()).toBe(0);
});

test("eight shoppers in a bundle's campaign who buy only something else are no buyers", async () => {
  const a = await floor.product(1000);
  const b = await floor.product(1000);
  const other = await floor.product(70_000);
  const campaignId = await floor.campaign([], { bundle: { products: [a, b], price: usd(1500) }, controlPercent: 50 });
  const pos = new Pos(retailer.till);
  for (const barcode of [...Array(8).fill(other), b]) {
    const shopper = await retailer.visitor();
    await shopper.scan(a);
    await pos.sell([{ barcode }], { shopperCode: await shopper.code() });
  }
  await floor.travel(8 * DAY);
  const counted = async () => {
    const { offered, control } = (
      await retailer.admin.get(
        `{ campaign(id: "${campaignId}") { uplift { offered { shoppers buyers spend { minor } } control { shoppers buyers spend { minor } } } } }`,
      )
    ).uplift;
    return [
      offered.shoppers + control.shoppers,
      offered.buyers + control.buyers,
      offered.spend.minor + control.spend.minor,
    ];
  };
  await expect.poll(counted).toEqual([9, 1, 1000]);
});
