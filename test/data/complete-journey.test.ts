// Replays a grocer's real baskets through the REST API. `REPLAY=all` takes every basket, and otherwise a seeded twentieth.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { checkDigit } from "../../domain/barcodes/gtin.ts";
import { sum } from "../../domain/money/shares.ts";
import { groupBy } from "../../domain/pricing/units.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { seededRandom } from "../../platform/runtime/random.ts";
import { Pos } from "../support/pos.ts";
import { useRetailer } from "../support/retailer.ts";
import { usd } from "../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 6000, tokenMinutes: 1440, visitTimeoutMinutes: 1440 });
const table = (name) =>
  parse(gunzipSync(readFileSync(`../shared/data/purchases/completejourney-${name}.csv.gz`)), { columns: true });
const minorOf = (line) => Math.round(100 * Number(line.sales_value));
const busiest = (lines, keyOf, count) =>
  groupBy(lines, keyOf)
    .sort((a, b) => b.length - a.length)
    .slice(0, count)
    .map(([first]) => keyOf(first));

const TILLS = 6;
const BRANDS = 5;

test("Complete Journey: no basket is refused, subtotals are the file's, and each brand's statement is the sum of its shares", {
  timeout: 3_600_000,
}, async () => {
  const lines = table("lines");
  const sold = new Set(lines.map(({ product_id }) => product_id));
  const random = seededRandom(1);
  const catalogue = new Map(
    table("products").flatMap((row) => (sold.has(row.product_id) && random() >= 0.1 ? [[row.product_id, row]] : [])),
  );
  const makerOf = (line) => catalogue.get(line.product_id)?.manufacturer_id;
  const makers = busiest(lines.filter(makerOf), makerOf, BRANDS);

  // The file has no barcodes, so each brand gets one product that a phone can scan.
  const samples = new Map(makers.map((maker, at) => [maker, `95233300000${at}${checkDigit(`95233300000${at}`)}`]));
  const rows = [
    ...[...catalogue.values()].map((row) => ({
      sku: row.product_id,
      name: row.product_type || row.department,
      brand: `Maker ${row.manufacturer_id}`,
      category: [row.department, row.product_category].filter(Boolean).join(" > "),
    })),
    ...[...samples].map(([maker, barcode]) => ({
      barcode,
      name: "Sample",
      brand: `Maker ${maker}`,
      category: "GROCERY",
      price: usd(100),
    })),
  ];
  for (let at = 0; at < rows.length; at += 1000)
    expect(await retailer.admin.do("productsImport", { rows: rows.slice(at, at + 1000) }, "stored")).toEqual({
      stored: true,
    });
  await retailer.admin.do("discountBanAdd", { categories: ["drug-gm/cigarettes", "fuel"] });

  const campaign = async (owner, rule) =>
    (
      await owner.do(
        "campaignCreate",
        { title: "An offer", coversAll: true, maxValue: usd(2000), ...rule },
        "campaign { id }",
      )
    ).campaign.id;
  await campaign(retailer.admin, {
    trigger: "CHECK_IN",
    percentOff: 5,
    conditions: { categories: ["grocery", "produce", "drug-gm"] },
  });
  await campaign(retailer.admin, { trigger: "CHECK_IN", amountOff: usd(100), minSpend: usd(800) });
  const benefits = [{ percentOff: 15 }, { multiBuy: { buy: 1, free: 1 } }, { amountOff: usd(50), minSpend: usd(200) }];
  const brands = new Map();
  for (const [at, maker] of makers.entries()) {
    const partner = await retailer.newPartner({ rights: ["INTENTS_READ", "OFFERS_PUBLISH", "BRAND_CAMPAIGNS_MANAGE"] });
    await retailer.admin.do("brandAssign", { brand: `Maker ${maker}`, organizationId: partner.organizationId });
    const campaignId = await campaign(partner, benefits[at % benefits.length]);
    await retailer.admin.do("campaignApprove", { campaignId, revision: 1, approved: true, storePercent: 10 * at });
    brands.set(maker, {
      partner,
      campaignId,
      intents: await partner.intents("pseudonym"),
      turn: Promise.resolve(),
      funded: 0,
    });
  }

  const households = new Map();
  for (const id of busiest(lines, ({ household_id }) => household_id, 200)) {
    const shopper = await retailer.account("SHOPPER");
    await retailer.admin.do("loyaltyCardSave", { number: id, shopperId: shopper.id });
    households.set(id, shopper);
  }

  /** The shopper checks in, scans the brands that they will buy, and saves what they are offered. */
  async function shop(shopper, basket) {
    await shopper.checkIn(retailer.stores.west);
    for (const [maker, brand] of brands) {
      if (!basket.some((line) => makerOf(line) === maker)) continue;
      // One scan of a brand at a time, so that its next intent is this shopper's.
      brand.turn = brand.turn.then(async () => {
        await shopper.scan(samples.get(maker));
        await brand.partner.do("campaignOfferPublish", {
          pseudonym: (await brand.intents.next()).pseudonym,
          campaignId: brand.campaignId,
        });
      });
      await brand.turn;
    }
    for (const { id } of (await shopper.get("{ currentVisit { offers { id } } }")).offers) await shopper.accept(id);
  }

  const baskets = groupBy(lines, ({ basket_id }) => basket_id).filter(
    () => process.env.REPLAY === "all" || random() < 0.05,
  );
  const seen = { baskets: 0, lines: 0, unknown: 0, subtotal: 0, storeFunded: 0, partnerFunded: 0 };
  const started = performance.now();
  // A household keeps to one till, so that its visits do not overlap.
  const lanes = groupBy(baskets, ([{ household_id }]) => household_id % TILLS);
  await Promise.all(
    lanes.map(async (lane) => {
      const pos = new Pos(await retailer.newTill(retailer.stores.west));
      for (const basket of lane) {
        const [{ household_id: cardNumber, basket_id: reference }] = basket;
        if (households.has(cardNumber)) await shop(households.get(cardNumber), basket);
        const sale = await pos.sell(
          basket.map((line) => ({ sku: line.product_id, quantity: line.quantity, amount: minorOf(line) })),
          { cardNumber, reference },
          reference,
        );

        expect([sale.subtotal, sale.shopperKnown]).toEqual([sum(basket.map(minorOf)), households.has(cardNumber)]);
        for (const [at, { known, discount, discounts }] of sale.lines.entries()) {
          const { product_category, department } = catalogue.get(basket[at].product_id) ?? {};
          expect([known, sum(discounts.map(({ amount }) => amount))]).toEqual([department !== undefined, discount]);
          if (!known || product_category === "CIGARETTES" || department === "FUEL") expect(discount).toBe(0);
          for (const { storeFunded, partnerFunded } of discounts) {
            if (partnerFunded > 0) brands.get(makerOf(basket[at])).funded += partnerFunded;
            seen.storeFunded += storeFunded;
            seen.partnerFunded += partnerFunded;
          }
          seen.unknown += Number(!known);
        }
        seen.baskets++;
        seen.lines += basket.length;
        seen.subtotal += sale.subtotal;
      }
    }),
  );
  console.info({ ...seen, seconds: Math.round((performance.now() - started) / 1000) });
  expect([seen.baskets, seen.subtotal]).toEqual([baskets.length, sum(baskets.flat().map(minorOf))]);
  expect(seen.unknown / seen.lines).toBeCloseTo(0.1, 1);

  // A brand sees a day once it is over.
  const [from, to] = [-2 * DAY, DAY].map((offset) => new Date(+retailer.clock() + offset).toISOString().slice(0, 10));
  const owed = async (caller) =>
    (await caller.get(`{ statement(from: "${from}", to: "${to}") { totals { minor } } }`)).totals;
  expect(await owed(retailer.admin)).toEqual([{ minor: seen.storeFunded }]);
  retailer.advance(2 * DAY);
  for (const { partner, funded } of brands.values()) {
    expect(funded).toBeGreaterThan(0);
    expect(await owed(await retailer.holder(partner.chain, partner.key))).toEqual([{ minor: funded }]);
  }
});
