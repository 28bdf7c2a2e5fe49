import { expect, test } from "vitest";
import { PRODUCTS } from "../../../demo/catalogue.ts";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { useRetailer } from "../../support/retailer.ts";
import { offerInput } from "../../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 10 });
const scanned = (events) => events.map(({ product, store }) => [product.gtin.slice(1), store.id]);

test("an intent reaches the retailer and the product's own brand within its grant, and nobody else", async () => {
  const { west, east } = retailer.stores;
  const { plainTv, printer, rivalTv } = retailer.products;
  const [admin, staff, partner, subcontractor, rival] = await Promise.all(
    [retailer.admin, retailer.staff, retailer.partner, retailer.subcontractor, retailer.rival].map((caller) =>
      caller.intents(),
    ),
  );
  // The last two reach every subscriber between them, so nothing before them can still be on its way.
  const scans = [
    [plainTv, east],
    [rivalTv, east],
    [printer, west],
    [PRODUCTS.kettle.barcode, west],
    [plainTv, west],
    [rivalTv, west],
  ];
  for (const [barcode, store] of scans) await (await retailer.visitor({ store })).scan(barcode);

  expect(scanned(await admin.take(6))).toEqual(scans);
  expect(scanned(await staff.take(4))).toEqual(scans.slice(2));
  expect(scanned(await partner.take(3))).toEqual([
    [plainTv, east],
    [printer, west],
    [plainTv, west],
  ]);
  expect(scanned(await subcontractor.take(1))).toEqual([[plainTv, west]]);
  expect(scanned(await rival.take(2))).toEqual([
    [rivalTv, east],
    [rivalTv, west],
  ]);
});

test("a subscription without a cursor starts with the next event", async () => {
  await (await retailer.visitor()).scan(retailer.products.plainTv);
  const intents = retailer.partner.subscribe("subscription { intents { product { gtin } } }");
  await expect
    .poll(async () => {
      await (await retailer.visitor()).scan(retailer.products.printer);
      return intents.events[0]?.product.gtin;
    })
    .toBe(`0${retailer.products.printer}`);
});

test.each([
  ["GTIN-8", "96385074"],
  ["GTIN-12", "036000291452"],
  ["GTIN-13", "4006381333931"],
  ["GTIN-14", "10614141000415"],
])("a %s is scanned", async (name, barcode) => {
  await retailer.admin.do("productSave", { barcode, name });
  const { product } = await (await retailer.visitor()).scan(barcode, "product { gtin name }");
  expect(product).toEqual({ gtin: barcode.padStart(14, "0"), name });
});

test.each([
  ["5901234123458", "BARCODE_CHECK_DIGIT"],
  ["5901234123457", "NOT_FOUND"],
  ["59012341", "BARCODE_CHECK_DIGIT"],
  ["12345", "BARCODE_MALFORMED"],
  ["television", "BARCODE_MALFORMED"],
])("scanning %s is refused with %s, and records no intent", async (barcode, code) => {
  const shopper = await retailer.visitor();
  const { userErrors } = await shopper.attempt("productScan", { visitId: shopper.visitId, barcode });
  expect(userErrors).toMatchObject([{ code, field: ["input", "barcode"] }]);
  expect(await shopper.get("{ currentVisit { scannedProducts { gtin } } }")).toEqual({ scannedProducts: [] });
});

test("scanning a product again, also many times at once, shows the same offers and sends no new intent", async () => {
  const shopper = await retailer.visitor();
  const intents = await retailer.partner.intents();
  const phone = shopper.offers();
  await Promise.all(Array.from({ length: 5 }, () => shopper.scan(retailer.products.tv)));
  const offers = (await phone.take(2)).map((event) => event.offer);

  expect((await shopper.scan(`0${retailer.products.tv}`)).offers).toEqual(offers);
  await shopper.scan(retailer.products.printer);
  expect((await intents.take(2)).map(({ product }) => product.gtin.slice(1))).toEqual([
    retailer.products.tv,
    retailer.products.printer,
  ]);
  expect(phone.events).toHaveLength(2);
});

test("a pseudonym is new for each intent and recipient, the same on redelivery, and useless to another holder", async () => {
  const shopper = await retailer.visitor({ segment: "LOYAL", shares: ["SEGMENT"] });
  const partner = await retailer.partner.intents();
  const subcontractor = await retailer.subcontractor.intents();
  await shopper.scan(retailer.products.plainTv);
  await shopper.checkIn(retailer.stores.west);
  await shopper.scan(retailer.products.plainTv);
  const events = [...(await partner.take(2)), ...(await subcontractor.take(2))];
  expect(new Set(events.map((event) => event.pseudonym)).size).toBe(4);

  const [{ cursor, pseudonym }] = events;
  expect(await retailer.partner.get(`{ intentEvent(cursor: "${cursor}") { pseudonym } }`)).toEqual({ pseudonym });
  const profile = `{ profile(pseudonym: "${pseudonym}") { segment } }`;
  expect(await retailer.partner.get(profile)).toEqual({ segment: "LOYAL" });
  for (const other of [retailer.subcontractor, retailer.rival]) {
    expect(await other.get(profile)).toBeNull();
    expect(await other.refusal("offerPublish", offerInput(pseudonym))).toBe("NOT_FOUND");
  }
});

test("a cursor opens nothing outside the caller's own channel and grant", async () => {
  const intents = await retailer.partner.intents();
  await (await retailer.visitor()).scan(retailer.products.printer);
  const { cursor } = await intents.next();
  const again = `{ intentEvent(cursor: "${cursor}") { pseudonym } }`;

  expect(await retailer.subcontractor.get(again)).toBeNull();
  expect(await retailer.rival.errorCode(again)).toBe("CURSOR_INVALID");
  expect(await retailer.rival.subscribe(`subscription { intents(after: "${cursor}") { cursor } }`).ended()).toBe(
    "CURSOR_INVALID",
  );
});

test("scans are limited for each shopper, across visits, and the allowance grows back", async () => {
  const shopper = await retailer.visitor();
  const scan = () => shopper.refusal("productScan", { visitId: shopper.visitId, barcode: retailer.products.printer });
  const outcomes = await Promise.all(Array.from({ length: 14 }, scan));
  expect(outcomes.filter((code) => code === "RATE_LIMITED")).toHaveLength(4);

  await shopper.checkIn(retailer.stores.west);
  expect(await scan()).toBe("RATE_LIMITED");
  await (await retailer.visitor()).scan(retailer.products.printer);
  retailer.advance(MINUTE);
  expect(await scan()).toBeUndefined();
});

test("a pseudonym works for its fixed time whatever the visit does, and then gives no profile and takes no offer", async () => {
  const shopper = await retailer.visitor({ segment: "LOYAL", shares: ["SEGMENT"] });
  const intents = await retailer.partner.intents();
  await shopper.scan(retailer.products.plainTv);
  const { cursor, pseudonym } = await intents.next();
  const known = `{ intentEvent(cursor: "${cursor}") { shopper { segment } } profile(pseudonym: "${pseudonym}") { segment } }`;
  await shopper.leave();

  retailer.advance(14 * MINUTE);
  const offer = offerInput(pseudonym);
  const first = await retailer.partner.do("offerPublish", offer, "offer { id }");
  expect((await retailer.partner.send(known)).data.profile).toEqual({ segment: "LOYAL" });

  retailer.advance(2 * MINUTE);
  expect(await retailer.partner.send(known)).toEqual({ data: { intentEvent: { shopper: null }, profile: null } });
  expect(await retailer.partner.refusal("offerPublish", offerInput(pseudonym))).toBe("PSEUDONYM_EXPIRED");
  expect(await retailer.partner.do("offerPublish", offer, "offer { id }")).toEqual(first);
});
