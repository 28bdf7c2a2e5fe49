import { expect, test } from "vitest";
import { DAY } from "../../../platform/runtime/clock.ts";
import { run } from "../../support/command.ts";
import { useRetailer } from "../../support/retailer.ts";
import { basket, publish } from "../../support/shopper.ts";

const retailer = useRetailer({ visitRetentionDays: 30 });

async function timelineOf({ visitId }) {
  return (
    await retailer.admin.get(
      `{ visit(id: "${visitId}") { timeline { kind detail product { gtin } errorCode durationMs } } }`,
    )
  )?.timeline;
}

test("a visit's timeline has each request, response and step in order, and nothing that the shopper typed", async () => {
  const shopper = await retailer.visitor();
  const phone = shopper.offers();
  await shopper.send(
    `mutation Zelda { Zelda: detailsUpdate(input: { firstName: "Zelda" }) { details { firstName } } }`,
  );
  await shopper.send("{ Zelda }");
  await shopper.refusal("passwordChange", { currentPassword: "Zelda", newPassword: "Zelda's new password" });
  await shopper.refusal("productScan", { visitId: shopper.visitId, barcode: "Zelda" });
  const offerId = await publish(retailer.partner, await shopper.seenBy(retailer.partner, retailer.products.plainTv));
  await phone.next();
  const code = await shopper.accept(offerId);
  await shopper.leave();
  await shopper.get("{ myConsents { granted } }");

  const story = async () =>
    (await timelineOf(shopper)).map(({ kind, detail, errorCode }) =>
      [kind, detail, errorCode].filter(Boolean).join(" "),
    );
  await expect
    .poll(story)
    .toEqual([
      "REQUEST visitStart",
      "CHECK_IN",
      "REQUEST detailsUpdate",
      "REQUEST (not understood) GRAPHQL_VALIDATION_FAILED",
      "REQUEST passwordChange CREDENTIALS_INVALID",
      "REQUEST productScan BARCODE_MALFORMED",
      "REQUEST productScan",
      "SCAN",
      "OFFER ISSUED",
      "PUSH offerEvent",
      "REQUEST offerAccept",
      "OFFER VIEWED",
      "OFFER ACCEPTED",
      "REQUEST visitEnd",
      "END REQUESTED",
    ]);
  expect((await timelineOf(shopper))[6]).toMatchObject({
    product: { gtin: `0${retailer.products.plainTv}` },
    durationMs: expect.any(Number),
  });
  const log = JSON.stringify(await retailer.sql("store", `SELECT * FROM "Exchange"`));
  for (const secret of ["Zelda", code, shopper.token]) expect(log).not.toContain(secret);
  expect(await shopper.errorCode("{ myVisits { nodes { timeline { kind } } } }")).toBe("FORBIDDEN");
});

test("finished visits are exported with their timelines, and live ones are not", async () => {
  const { id: store } = await retailer.newStore();
  const finished = await retailer.visitor({ store });
  const live = await retailer.visitor({ store });
  await finished.scan(retailer.products.printer);
  await finished.leave();
  const exported = async (...flags) =>
    (await run(["export", "visits", "--demo", retailer.data, "--store", store, ...flags])).stdout;

  expect(JSON.parse(await exported())).toMatchObject({
    id: finished.visitId,
    timeline: expect.arrayContaining([expect.objectContaining({ kind: "SCAN" })]),
  });
  expect(await exported("--until", "2020-01-01")).toBe("");
  expect(await retailer.admin.get(`{ visits(filter: { storeId: "${store}", live: true }) { nodes { id } } }`)).toEqual({
    nodes: [{ id: live.visitId }],
  });
});

test("after its retention period a visit is gone with its scans and unused offers, while the books and saved offers stay", async () => {
  const shopper = await retailer.visitor();
  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.plainTv);
  const redeemed = await publish(retailer.partner, pseudonym);
  const saved = await publish(retailer.partner, pseudonym, { percentOff: 5, validForHours: 2000 });
  await publish(retailer.partner, pseudonym);
  await retailer.till.do(
    "basketSettle",
    basket(retailer.stores.west, retailer.products.plainTv, [await shopper.accept(redeemed)]),
  );
  const code = await shopper.accept(saved);
  await shopper.leave();

  retailer.advance(29 * DAY);
  await retailer.restart();
  const recent = await retailer.visitor();
  await recent.leave();
  expect(await timelineOf(shopper)).toBeDefined();
  retailer.advance(2 * DAY);
  await retailer.restart();

  const offers = () => retailer.sql("store", `SELECT id FROM "Offer" WHERE "shopperId" = $1 ORDER BY id`, [shopper.id]);
  await expect.poll(offers).toEqual([{ id: redeemed }, { id: saved }]);
  expect([await timelineOf(shopper), await retailer.sql("store", `SELECT FROM "Intent"`)]).toEqual([undefined, []]);
  expect(await timelineOf(recent)).toBeDefined();
  await retailer.till.do("basketSettle", basket(retailer.stores.west, retailer.products.plainTv, [code]));
});
