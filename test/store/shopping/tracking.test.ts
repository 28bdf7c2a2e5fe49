import { expect, test } from "vitest";
import { DAY } from "../../../platform/runtime/clock.ts";
import { run } from "../../support/command.ts";
import { useChain } from "../../support/retailer.ts";
import { basket, publish } from "../../support/shopper.ts";

const chain = useChain({ visitRetentionDays: 30 });

async function timelineOf({ visitId }) {
  return (
    await chain.admin.get(
      `{ visit(id: "${visitId}") { timeline { kind detail product { gtin } errorCode durationMs } } }`,
    )
  )?.timeline;
}

test("a visit's timeline has each request, response and step in order, and nothing that the shopper typed", async () => {
  const shopper = await chain.visitor();
  const phone = shopper.offers();
  await shopper.send(
    `mutation Zelda { Zelda: detailsUpdate(input: { firstName: "Zelda" }) { details { firstName } } }`,
  );
  await shopper.send("{ Zelda }");
  await shopper.refusal("passwordChange", { currentPassword: "Zelda", newPassword: "Zelda's new password" });
  await shopper.refusal("productScan", { visitId: shopper.visitId, barcode: "Zelda" });
  const offerId = await publish(chain.partner, await shopper.seenBy(chain.partner, chain.products.plainTv));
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
    product: { gtin: `0${chain.products.plainTv}` },
    durationMs: expect.any(Number),
  });
  const log = JSON.stringify(await chain.sql("store", `SELECT * FROM "Exchange"`));
  for (const secret of ["Zelda", code, shopper.token]) expect(log).not.toContain(secret);
  expect(await shopper.errorCode("{ myVisits { nodes { timeline { kind } } } }")).toBe("FORBIDDEN");
});

test("finished visits are exported with their timelines, and live ones are not", async () => {
  const { id: store } = await chain.newStore();
  const finished = await chain.visitor({ store });
  const live = await chain.visitor({ store });
  await finished.scan(chain.products.printer);
  await finished.leave();
  const exported = async (...flags) =>
    (await run(["export", "visits", "--demo", chain.data, "--store", store, ...flags])).stdout;

  expect(JSON.parse(await exported())).toMatchObject({
    id: finished.visitId,
    timeline: expect.arrayContaining([expect.objectContaining({ kind: "SCAN" })]),
  });
  expect(await exported("--until", "2020-01-01")).toBe("");
  expect(await chain.admin.get(`{ visits(filter: { storeId: "${store}", live: true }) { nodes { id } } }`)).toEqual({
    nodes: [{ id: live.visitId }],
  });
});

test("after its retention period a visit is gone with its scans and unused offers, while the books and saved offers stay", async () => {
  const shopper = await chain.visitor();
  const pseudonym = await shopper.seenBy(chain.partner, chain.products.plainTv);
  const redeemed = await publish(chain.partner, pseudonym);
  const saved = await publish(chain.partner, pseudonym, { percentOff: 5, validForHours: 2000 });
  await publish(chain.partner, pseudonym);
  await chain.till.do(
    "basketSettle",
    basket(chain.stores.west, chain.products.plainTv, [await shopper.accept(redeemed)]),
  );
  const code = await shopper.accept(saved);
  await shopper.leave();

  chain.advance(29 * DAY);
  await chain.restart();
  const recent = await chain.visitor();
  await recent.leave();
  expect(await timelineOf(shopper)).toBeDefined();
  chain.advance(2 * DAY);
  await chain.restart();

  const offers = () => chain.sql("store", `SELECT id FROM "Offer" WHERE "shopperId" = $1 ORDER BY id`, [shopper.id]);
  await expect.poll(offers).toEqual([{ id: redeemed }, { id: saved }]);
  expect([await timelineOf(shopper), await chain.sql("store", `SELECT FROM "Intent"`)]).toEqual([undefined, []]);
  expect(await timelineOf(recent)).toBeDefined();
  await chain.till.do("basketSettle", basket(chain.stores.west, chain.products.plainTv, [code]));
});
