import { expect, test } from "vitest";
import { HOUR } from "../../../platform/runtime/clock.ts";
import { useRetailer } from "../../support/retailer.ts";
import { basket, offerInput, publish, usd } from "../../support/shopper.ts";

const retailer = useRetailer({ visitTimeoutMinutes: 600 });
const STATE = "state code history { state }";
const read = (caller, id, selection = STATE) => caller.get(`{ offer(id: "${id}") { ${selection} } }`);
const history = (...states) => states.map((state) => ({ state }));

async function intent() {
  const shopper = await retailer.visitor();
  return { shopper, pseudonym: await shopper.seenBy(retailer.partner, retailer.products.plainTv) };
}

test("an offer reaches its own shopper alone", async () => {
  const first = await intent();
  const second = await intent();
  const phone = second.shopper.offers();
  const notTheirs = await publish(retailer.partner, first.pseudonym);
  const theirs = await publish(retailer.partner, second.pseudonym);

  expect((await phone.next()).offer.id).toBe(theirs);
  expect(await read(second.shopper, notTheirs)).toBeNull();
  expect(await second.shopper.refusal("offerAccept", { offerId: notTheirs })).toBe("NOT_FOUND");
  expect((await read(first.shopper, notTheirs)).state).toBe("ISSUED");
});

test("the code appears on acceptance, stays the same, and is the shopper's alone", async () => {
  const { shopper, pseudonym } = await intent();
  const id = await publish(retailer.partner, pseudonym);
  await shopper.do("offerView", { offerId: id });
  expect(await read(shopper, id)).toEqual({ state: "VIEWED", code: null, history: history("ISSUED", "VIEWED") });

  const codes = await Promise.all(Array.from({ length: 5 }, () => shopper.accept(id)));
  expect(codes).toEqual(Array(5).fill(codes[0]));
  expect(codes[0]).toMatch(/^[0-9A-HJKMNP-TV-Z]{20}$/);
  await shopper.do("offerView", { offerId: id });
  expect(await read(retailer.admin, id)).toEqual({
    state: "ACCEPTED",
    code: null,
    history: history("ISSUED", "VIEWED", "ACCEPTED"),
  });
});

test("a publisher sees its offer only as it was issued, and no other partner sees it at all", async () => {
  const { id, code } = await (await retailer.visitor()).collect(retailer.partner, retailer.products.plainTv);
  await retailer.till.do("basketSettle", basket(retailer.stores.west, retailer.products.plainTv, [code]));

  expect(await read(retailer.partner, id)).toEqual({ state: "ISSUED", code: null, history: history("ISSUED") });
  expect([await read(retailer.subcontractor, id), await read(retailer.rival, id)]).toEqual([null, null]);
});

test("publishing answers alike when the offer is delivered, capped, or too late for the visit", async () => {
  const { shopper, pseudonym } = await intent();
  const phone = shopper.offers();
  const answer = async () => {
    const { offer, userErrors } = await retailer.partner.attempt(
      "offerPublish",
      offerInput(pseudonym),
      `offer { id ${STATE} }`,
    );
    return { id: offer.id, seen: [{ ...offer, id: "" }, userErrors, await read(retailer.partner, offer.id)] };
  };
  const answers = [];
  for (let count = 0; count < 6; count++) answers.push(await answer());
  await phone.take(5);
  await shopper.leave();
  answers.push(await answer());

  expect(answers.map(({ seen }) => seen)).toEqual(Array(7).fill(answers[0].seen));
  await phone.ended();
  expect(phone.events.map((event) => event.offer.id)).toEqual(answers.slice(0, 5).map(({ id }) => id));
  for (const { id } of answers.slice(5)) {
    expect([await read(shopper, id), await shopper.refusal("offerAccept", { offerId: id })]).toEqual([
      null,
      "NOT_FOUND",
    ]);
  }
});

test("a repeated publish makes one offer, and its key takes no other", async () => {
  const { shopper, pseudonym } = await intent();
  const input = offerInput(pseudonym);
  await Promise.all(Array.from({ length: 8 }, () => retailer.partner.do("offerPublish", input)));

  expect(await retailer.partner.refusal("offerPublish", { ...input, amountOff: usd(1) })).toBe(
    "IDEMPOTENCY_KEY_REUSED",
  );
  expect((await shopper.get("{ currentVisit { offers { benefit { amountOff { minor } } } } }")).offers).toEqual([
    { benefit: { amountOff: { minor: 1000 } } },
  ]);
});

test.each([
  ["no benefit", {}, "INVALID_INPUT"],
  ["two benefits", { amountOff: usd(1), percentOff: 1 }, "INVALID_INPUT"],
  ["nothing off", { amountOff: usd(0) }, "INVALID_INPUT"],
  ["a negative amount", { amountOff: usd(-5) }, "INVALID_INPUT"],
  ["a fraction of a cent", { amountOff: usd(9.5) }, "BAD_USER_INPUT"],
  ["over 100%", { percentOff: 100.01 }, "INVALID_INPUT"],
  ["another currency", { amountOff: { minor: 500, currency: "EUR" } }, "CURRENCY_MISMATCH"],
  ["a blank title", { percentOff: 5, title: "  " }, "INVALID_INPUT"],
  ["a NUL in its title", { percentOff: 5, title: "a\0b" }, "INVALID_INPUT"],
  ["a made-up pseudonym", { percentOff: 5, pseudonym: "someone" }, "NOT_FOUND"],
])("an offer with %s is refused", async (_, terms, code) => {
  const { shopper, pseudonym } = await intent();
  expect(await retailer.partner.refusal("offerPublish", offerInput(pseudonym, terms))).toBe(code);
  expect(await shopper.get("{ currentVisit { offers { id } } }")).toEqual({ offers: [] });
});

test("a partner can no longer offer on a brand that has been taken from it", async () => {
  const partner = await retailer.newPartner();
  await retailer.admin.do("productSave", { barcode: "96385074", name: "Mints", brand: "Frost", price: usd(100) });
  await retailer.admin.do("brandAssign", { brand: "Frost", organizationId: partner.organizationId });
  const pseudonym = await (await retailer.visitor()).seenBy(partner, "96385074");
  await retailer.admin.do("brandAssign", { brand: "Frost" });
  expect(await partner.refusal("offerPublish", offerInput(pseudonym))).toBe("FORBIDDEN");
});

test("the retailer can answer an intent directly too", async () => {
  const shopper = await retailer.visitor();
  const { id } = await shopper.collect(retailer.admin, retailer.products.rivalTv);
  expect(await read(shopper, id, "issuer { id }")).toEqual({ issuer: { id: "chain" } });
});

test("an offer that was not accepted ends with the visit", async () => {
  const { shopper, pseudonym } = await intent();
  const id = await publish(retailer.partner, pseudonym);
  await shopper.leave();
  expect(await shopper.refusal("offerAccept", { offerId: id })).toBe("OFFER_EXPIRED");
  expect(await read(shopper, id)).toEqual({ state: "EXPIRED", code: null, history: history("ISSUED", "EXPIRED") });
});

test("an offer expires at its time, which its history then shows", async () => {
  const shopper = await retailer.visitor();
  const { id } = await shopper.collect(retailer.partner, retailer.products.plainTv, {
    percentOff: 5,
    validForHours: 1,
  });
  retailer.advance(2 * HOUR);

  const { state, expiresAt } = await read(shopper, id, "state expiresAt");
  expect(state).toBe("EXPIRED");
  await expect
    .poll(async () => (await read(shopper, id, "history { state at }")).history.at(-1))
    .toEqual({ state, at: expiresAt });
});
