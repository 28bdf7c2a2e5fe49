import { expect, test } from "vitest";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { useRetailer } from "../../support/retailer.ts";

const retailer = useRetailer({ visitTimeoutMinutes: 30 });
const endReasons = async (shopper) =>
  (await shopper.get("{ myVisits { nodes { endReason } } }")).nodes.map((v) => v.endReason);

test("checking in again ends the earlier visit and its subscription", async () => {
  const shopper = await retailer.visitor();
  const phone = shopper.offers();
  await shopper.scan(retailer.products.tv);
  await phone.take(2);
  await shopper.checkIn(retailer.stores.east);

  expect(await phone.ended()).toBe("complete");
  expect(await endReasons(shopper)).toEqual([null, "REPLACED"]);
  expect(await shopper.get("{ currentVisit { id store { id } } }")).toEqual({
    id: shopper.visitId,
    store: { id: retailer.stores.east },
  });
});

test("ten check-ins at once leave one visit open", async () => {
  const shopper = await retailer.account("SHOPPER");
  await Promise.all(Array.from({ length: 10 }, () => shopper.checkIn(retailer.stores.west)));
  expect((await endReasons(shopper)).filter((reason) => reason === null)).toHaveLength(1);
});

test("an ended visit takes no scans, has no offers to subscribe to, and can be ended again", async () => {
  const shopper = await retailer.visitor();
  await shopper.scan(retailer.products.tv);
  await shopper.leave();
  await shopper.leave();

  expect(await shopper.refusal("productScan", { visitId: shopper.visitId, barcode: retailer.products.printer })).toBe(
    "VISIT_ENDED",
  );
  const phone = shopper.offers();
  expect([await phone.ended(), phone.events]).toEqual(["complete", []]);
  expect(await endReasons(shopper)).toEqual(["REQUESTED"]);
});

test("another shopper can neither use, end nor listen to a visit", async () => {
  const owner = await retailer.visitor();
  const other = await retailer.visitor();
  const phone = owner.offers();
  await owner.scan(retailer.products.tv);
  const { cursor } = await phone.next();
  const { visitId } = owner;
  other.visitId = visitId;

  expect(await other.refusal("productScan", { visitId, barcode: retailer.products.printer })).toBe("NOT_FOUND");
  expect(await other.refusal("visitEnd", { visitId })).toBe("NOT_FOUND");
  expect(await other.offers().ended()).toBe("FORBIDDEN");
  expect(await other.errorCode(`{ offerEvent(visitId: "${visitId}", cursor: "${cursor}") { cursor } }`)).toBe(
    "CURSOR_INVALID",
  );
  expect(await owner.get("{ currentVisit { id scannedProducts { gtin } } }")).toEqual({
    id: visitId,
    scannedProducts: [{ gtin: `0${retailer.products.tv}` }],
  });
});

test("there is no visiting a store that does not exist", async () => {
  const shopper = await retailer.visitor();
  expect(await shopper.refusal("visitStart", { storeId: "nowhere" })).toBe("NOT_FOUND");
  expect(await endReasons(shopper)).toEqual([null]);
});

test("a visit times out when the shopper has been idle, and a scan puts that off", async () => {
  const idle = await retailer.visitor();
  const busy = await retailer.visitor();
  const phone = idle.offers();
  await idle.scan(retailer.products.tv);
  await phone.take(2);
  retailer.advance(20 * MINUTE);
  await busy.scan(retailer.products.printer);
  retailer.advance(20 * MINUTE);

  expect(await idle.get("{ currentVisit { id } }")).toBeNull();
  expect(await phone.ended()).toBe("complete");
  expect([await endReasons(idle), await endReasons(busy)]).toEqual([["TIMED_OUT"], [null]]);
});
