import { expect, test } from "vitest";
import { HOUR, MINUTE } from "../../platform/runtime/clock.ts";
import { ANSWERING, useRetailer } from "../support/retailer.ts";
import { basket, offerInput, usd } from "../support/shopper.ts";

const retailer = useRetailer({ visitRetentionDays: 1 });

const OFFER = "id title reason state expiresAt recallReason code maxValue { minor } history { state at }";
const erase = (shopper) => shopper.do("dataErase", { confirmation: "ERASE" });
const read = (partner, offers) =>
  Promise.all(offers.map(({ id }) => partner.get(`{ offer(id: "${id}") { ${OFFER} } }`)));

/** An offer whose every free text has the name, with the means to publish it again. */
async function offerTo(name, partner, pseudonym) {
  const words = { title: `For ${name}`, reason: `${name} likes it`, exclusiveGroup: name };
  const input = offerInput(pseudonym, { ...words, amountOff: usd(100), idempotencyKey: `${name} ${Math.random()}` });
  const again = async () => (await partner.do("offerPublish", input, `offer { ${OFFER} }`)).offer;
  const first = await again();
  return { id: first.id, input, first, again };
}

test("nothing that a publisher reads of its offers changes when one shopper is erased", async () => {
  const { partner, products } = retailer;
  const leaving = await retailer.visitor();
  const staying = await retailer.visitor();
  const pseudonym = await leaving.seenBy(partner, products.plainTv);
  const offers = [
    await offerTo("wilhelmina", partner, pseudonym),
    await offerTo("wilhelmina", partner, await leaving.seenBy(partner, products.printer)),
    await offerTo("ambrose", partner, await staying.seenBy(partner, products.plainTv)),
  ];
  const reserved = async () => (await retailer.sql("store", `SELECT sum(minor)::int FROM "Allowance"`))[0].sum;
  await staying.accept(offers[2].id);
  const withoutTheirs = await reserved();
  const code = await leaving.accept(offers[0].id);
  await leaving.accept(offers[1].id);

  await erase(leaving);
  offers.push(await offerTo("wilhelmina", partner, pseudonym));
  const asPublished = offers.map(({ first }) => first);
  expect(asPublished[3].title).toBe("For wilhelmina");
  expect(await read(partner, offers)).toEqual(asPublished);
  expect((await read(retailer.admin, offers)).map(({ title }) => title).join()).toBe(
    "An offer,An offer,For ambrose,An offer",
  );
  expect(await retailer.till.refusal("basketSettle", basket(retailer.stores.west, products.plainTv, [code]))).toBe(
    "OFFER_EXPIRED",
  );
  expect(await reserved()).toBe(withoutTheirs);

  retailer.advance(15 * MINUTE);
  expect(await read(partner, offers)).toEqual(
    asPublished.map((offer) => ({ ...offer, title: "An offer", reason: null })),
  );
  await expect.poll(() => retailer.sql("store", `SELECT FROM "Offer" WHERE "sealedWords" IS NOT NULL`)).toEqual([]);
  expect(await retailer.dump("store")).not.toContain("wilhelmina");
  expect(await Promise.all(offers.map(({ again }) => again()))).toEqual(asPublished);
  for (const { input } of offers)
    expect(await partner.refusal("offerPublish", { ...input, title: "Other" })).toBe("IDEMPOTENCY_KEY_REUSED");
  expect((await read(staying, [offers[2]]))[0].title).toBe("For ambrose");
});

test("a publisher that cannot read profiles keeps its words", async () => {
  const partner = await retailer.newPartner({ like: retailer.partner, rights: ANSWERING });
  const shopper = await retailer.visitor();
  const offer = await offerTo("everyone", partner, await shopper.seenBy(partner, retailer.products.plainTv));
  await erase(shopper);
  retailer.advance(15 * MINUTE);
  expect(await read(await retailer.holder(partner.chain, partner.key), [offer])).toEqual([offer.first]);
});

test("an erased shopper's offer stays with the till that holds it, and ends when the till lets go", async () => {
  const shopper = await retailer.visitor();
  const { id, code } = await shopper.collect(retailer.partner, retailer.products.plainTv);
  const { hold } = await retailer.till.do(
    "basketHold",
    basket(retailer.stores.west, retailer.products.plainTv, [code]),
    "hold { id }",
  );
  const state = async () => (await read(retailer.admin, [{ id }]))[0].state;
  await erase(shopper);
  expect(await state()).toBe("ACCEPTED");
  await retailer.till.do("holdRelease", { holdId: hold.id });
  await expect.poll(state).toBe("EXPIRED");
});

test("offers, their keys and pseudonyms stop answering at their own times, redeemed or not", async () => {
  const { products, stores } = retailer;
  const early = await retailer.visitor();
  const late = await retailer.visitor();
  const inputs = [];
  const offers = [];
  for (const shopper of [early, late]) {
    inputs.push(
      offerInput(await shopper.seenBy(retailer.partner, products.plainTv), { percentOff: 5, validForHours: 2 }),
    );
    offers.push((await retailer.partner.do("offerPublish", inputs.at(-1), "offer { id }")).offer);
  }
  await early.leave();
  await retailer.till.do("basketSettle", basket(stores.west, products.plainTv, [await late.accept(offers[1].id)]));
  const answers = async () => ({
    offers: (await read(retailer.partner, offers)).map(Boolean),
    repeats: await Promise.all(inputs.map((input) => retailer.partner.refusal("offerPublish", input))),
  });
  const stored = (table, column) =>
    retailer.sql("store", `SELECT FROM "${table}" WHERE "${column}" = ANY($1)`, [offers.map(({ id }) => id)]);

  retailer.advance(24 * HOUR + MINUTE);
  await retailer.restart();
  await expect.poll(() => retailer.sql("store", `SELECT FROM "Visit" WHERE id = $1`, [early.visitId])).toEqual([]);
  expect(await answers()).toEqual({ offers: [true, true], repeats: ["NOT_FOUND", "NOT_FOUND"] });

  retailer.advance(2 * HOUR);
  expect((await answers()).offers).toEqual([false, false]);
  await retailer.restart();
  await expect.poll(() => stored("IdempotencyKey", "resultId")).toEqual([]);
  expect(await stored("Offer", "id")).toHaveLength(1);
});
