import { expect, test } from "vitest";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { useChain } from "../../support/retailer.ts";

const chain = useChain({ visitTimeoutMinutes: 30 });
const endReasons = async (shopper) =>
  (await shopper.get("{ myVisits { nodes { endReason } } }")).nodes.map((v) => v.endReason);

test("checking in again ends the earlier visit and its subscription", async () => {
  const shopper = await chain.visitor();
  const phone = shopper.offers();
  await shopper.scan(chain.products.tv);
  await phone.take(2);
  await shopper.checkIn(chain.stores.east);

  expect(await phone.ended()).toBe("complete");
  expect(await endReasons(shopper)).toEqual([null, "REPLACED"]);
  expect(await shopper.get("{ currentVisit { id store { id } } }")).toEqual({
    id: shopper.visitId,
    store: { id: chain.stores.east },
  });
});

test("ten check-ins at once leave one visit open", async () => {
  const shopper = await chain.account("SHOPPER");
  await Promise.all(Array.from({ length: 10 }, () => shopper.checkIn(chain.stores.west)));
  expect((await endReasons(shopper)).filter((reason) => reason === null)).toHaveLength(1);
});

test("an ended visit takes no scans, has no offers to subscribe to, and can be ended again", async () => {
  const shopper = await chain.visitor();
  await shopper.scan(chain.products.tv);
  await shopper.leave();
  await shopper.leave();

  expect(await shopper.refusal("productScan", { visitId: shopper.visitId, barcode: chain.products.printer })).toBe(
    "VISIT_ENDED",
  );
  const phone = shopper.offers();
  expect([await phone.ended(), phone.events]).toEqual(["complete", []]);
  expect(await endReasons(shopper)).toEqual(["REQUESTED"]);
});

test("another shopper can neither use, end nor listen to a visit", async () => {
  const owner = await chain.visitor();
  const other = await chain.visitor();
  const phone = owner.offers();
  await owner.scan(chain.products.tv);
  const { cursor } = await phone.next();
  const { visitId } = owner;
  other.visitId = visitId;

  expect(await other.refusal("productScan", { visitId, barcode: chain.products.printer })).toBe("NOT_FOUND");
  expect(await other.refusal("visitEnd", { visitId })).toBe("NOT_FOUND");
  expect(await other.offers().ended()).toBe("FORBIDDEN");
  expect(await other.errorCode(`{ offerEvent(visitId: "${visitId}", cursor: "${cursor}") { cursor } }`)).toBe(
    "CURSOR_INVALID",
  );
  expect(await owner.get("{ currentVisit { id scannedProducts { gtin } } }")).toEqual({
    id: visitId,
    scannedProducts: [{ gtin: `0${chain.products.tv}` }],
  });
});

test("there is no visiting a store that does not exist", async () => {
  const shopper = await chain.visitor();
  expect(await shopper.refusal("visitStart", { storeId: "nowhere" })).toBe("NOT_FOUND");
  expect(await endReasons(shopper)).toEqual([null]);
});

test("a visit times out when the shopper has been idle, and a scan puts that off", async () => {
  const idle = await chain.visitor();
  const busy = await chain.visitor();
  const phone = idle.offers();
  await idle.scan(chain.products.tv);
  await phone.take(2);
  chain.advance(20 * MINUTE);
  await busy.scan(chain.products.printer);
  chain.advance(20 * MINUTE);

  expect(await idle.get("{ currentVisit { id } }")).toBeNull();
  expect(await phone.ended()).toBe("complete");
  expect([await endReasons(idle), await endReasons(busy)]).toEqual([["TIMED_OUT"], [null]]);
});
