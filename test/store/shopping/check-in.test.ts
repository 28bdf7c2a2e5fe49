import { expect, test } from "vitest";
import { useRetailer } from "../../support/retailer.ts";
import { basket, usd } from "../../support/shopper.ts";

const retailer = useRetailer();
const offersOf = async (shopper) =>
  (await shopper.get("{ currentVisit { offers { id title product { gtin } categories { name } } } }")).offers;
const NEAR_BOSTON = { latitude: 42.3503, longitude: -71.081 };
/** A degree of latitude is 111,195 metres. */
const north = (meters, accuracyMeters) => ({
  ...NEAR_BOSTON,
  latitude: NEAR_BOSTON.latitude + meters / 111_195,
  accuracyMeters,
});

test("a frequent buyer is greeted with an offer on every television in the basket, and a newcomer is not", async () => {
  await retailer.shopper2.checkIn(retailer.stores.west);
  expect(await offersOf(retailer.shopper2)).toEqual([]);

  const shopper = await retailer.visitor({ segment: "FREQUENT" });
  const { offer } = await shopper.offers("id title product { gtin } categories { name }").next();
  expect(offer).toMatchObject({
    title: "10% off televisions today",
    product: null,
    categories: [{ name: "Televisions" }],
  });
  const code = await shopper.accept(offer.id);
  await shopper.checkIn(retailer.stores.west);
  expect(await offersOf(shopper)).toEqual([]);

  const { plainTv, rivalTv, printer } = retailer.products;
  expect(await retailer.till.refusal("basketSettle", basket(retailer.stores.west, printer, [code]))).toBe(
    "OFFER_NOT_APPLICABLE",
  );
  const sale = basket(retailer.stores.west, [plainTv, printer, rivalTv], [code]);
  const { receipt } = await retailer.till.do("basketSettle", sale, "receipt { lines { discount { minor } } }");
  expect(receipt.lines.map(({ discount }) => discount.minor)).toEqual([3290, 0, 7490]);
});

test("a store-wide entrance campaign covers the basket, and answers no scan", async () => {
  const input = { trigger: "CHECK_IN", title: "$5 off", amountOff: usd(500), conditions: { segments: ["AT_RISK"] } };
  expect(await retailer.admin.refusal("campaignCreate", { ...input, conditions: { minPrice: usd(1) } })).toBe(
    "INVALID_INPUT",
  );
  await retailer.admin.do("campaignCreate", input);
  const shopper = await retailer.visitor({ segment: "AT_RISK" });
  await shopper.scan(retailer.products.printer);

  const offers = await offersOf(shopper);
  expect(offers).toMatchObject([{ title: "$5 off", product: null, categories: [] }]);
  const sale = basket(
    retailer.stores.west,
    [retailer.products.printer, retailer.products.plainTv],
    [await shopper.accept(offers[0].id)],
  );
  expect((await retailer.till.do("basketSettle", sale, "receipt { discount { minor } }")).receipt.discount.minor).toBe(
    500,
  );
});

test("a store is found by its entrance code as people type it, which only administrators can look up", async () => {
  const { id, entranceCode } = await retailer.newStore();
  const find = (code) => retailer.anonymous.get(`{ storeByEntranceCode(code: "${code}") { id } }`);
  expect([await find(entranceCode.toLowerCase().replace(/.{4}/, "$& ")), await find("")]).toEqual([{ id }, null]);
  expect(await retailer.shopper.errorCode(`{ store(id: "${id}") { entranceCode } }`)).toBe("FORBIDDEN");
});

test("the nearest store is found, across the date line too", async () => {
  const fiji = await retailer.newStore({ area: { latitude: -16.8, longitude: 179.9, radiusMeters: 100 } });
  await retailer.newStore({ area: { latitude: -16.8, longitude: -175, radiusMeters: 100 } });
  const nearest = (position) =>
    retailer.anonymous.get("query($position: PositionInput!) { nearestStore(position: $position) { id } }", {
      position,
    });
  expect(await nearest({ latitude: 40.7, longitude: -74 })).toEqual({ id: retailer.stores.east });
  expect(await nearest({ latitude: -16.8, longitude: -179.9 })).toEqual({ id: fiji.id });
});

test("a store is inferred from the narrowest network range that holds the caller, unless two tie", async () => {
  const inferred = async () => (await retailer.anonymous.get("{ storeOnNetwork { id } }"))?.id;
  await retailer.newStore({ networks: ["203.0.113.0/28", "2001:db8::/32"] });
  expect(await inferred()).toBeUndefined();
  const wide = await retailer.newStore({ networks: ["127.0.0.0/8"] });
  expect(await inferred()).toBe(wide.id);
  const narrow = await retailer.newStore({ networks: ["127.0.0.9/24"] });
  expect(await inferred()).toBe(narrow.id);
  await retailer.newStore({ networks: ["127.0.0.0/24"] });
  expect(await inferred()).toBeUndefined();
  expect(await retailer.admin.refusal("storeUpdate", { storeId: wide.id, networks: ["127.0.0.0/33"] })).toBe(
    "INVALID_INPUT",
  );
});

test("a visit ends when the phone is surely outside the store, and no position is kept", async () => {
  const shopper = await retailer.visitor({ store: "east" });
  const report = async (position) =>
    (await shopper.do("visitPositionReport", { visitId: shopper.visitId, position }, "visit { endReason }")).visit
      .endReason;
  expect([await report(north(140)), await report(north(400, 300)), await report(north(160))]).toEqual([
    null,
    null,
    "LEFT_STORE",
  ]);

  const logged = () =>
    retailer.sql("store", `SELECT * FROM "Exchange" WHERE "visitId" = $1 AND operation = 'visitPositionReport'`, [
      shopper.visitId,
    ]);
  await expect.poll(logged).toHaveLength(3);
  // After the minutes, 42.35 would be the seconds of a time.
  expect(JSON.stringify([await logged(), await retailer.sql("store", `SELECT * FROM "Visit", "Event"`)])).not.toMatch(
    /(?<!\d:)42\.35|71\.08/,
  );
});
