import { expect, test } from "vitest";
import { signProof } from "../../../domain/grants/grant.ts";
import { generateKey } from "../../../platform/crypto/key-pairs.ts";
import { DAY, HOUR } from "../../../platform/runtime/clock.ts";
import { ANSWERING, useRetailer } from "../../support/retailer.ts";
import { basket, offerInput, publish, usd } from "../../support/shopper.ts";

const retailer = useRetailer({ partnerRequestsPerMinute: 30 });
const lumora = (terms) => retailer.newPartner({ like: retailer.partner, ...terms });
const exchange = async ({ chain: grants, key }) =>
  retailer.anonymous.refusal("grantExchange", { chain: grants, proof: await signProof(grants, key, retailer.clock()) });
const scan = async (store, barcode) => (await retailer.visitor({ store })).scan(barcode);
const heard = (events) => events.map(({ store, product }) => [store.id, product.gtin.slice(1)]);

test("a Californian subcontractor gets and answers only Californian intents, and its own subcontractor is narrower still", async () => {
  const { plainTv, printer } = retailer.products;
  await retailer.admin.do("regionSave", { name: "California", postcodes: ["90*", "94*"] });
  const sanFrancisco = retailer.stores.west;
  const boston = retailer.stores.east;
  const losAngeles = (await retailer.newStore({ postcode: "90012" })).id;
  const seattle = (await retailer.newStore({ postcode: "98101" })).id;
  const nationwide = await lumora();
  const californian = await retailer.delegate(nationwide, {
    holder: "Golden State",
    limits: { regions: ["california"] },
  });
  const limits = { postcodes: ["94103", "02116"], categories: ["electronics/televisions"] };
  const bayArea = await retailer.delegate(californian, { holder: "Bay TV", limits });
  const feeds = await Promise.all([nationwide, californian, bayArea].map((holder) => holder.intents()));

  const scans = [
    [boston, plainTv],
    [seattle, plainTv],
    [losAngeles, plainTv],
    [sanFrancisco, printer],
  ];
  for (const [store, barcode] of scans) await scan(store, barcode);
  const shopper = await retailer.visitor();
  await shopper.scan(plainTv);
  scans.push([sanFrancisco, plainTv]);

  const all = await feeds[0].take(5);
  const inCalifornia = await feeds[1].take(3);
  const inTheBay = await feeds[2].take(1);
  expect([all, inCalifornia, inTheBay].map(heard)).toEqual([scans, scans.slice(2), scans.slice(4)]);
  expect(await californian.refusal("offerPublish", offerInput(all[0].pseudonym))).toBe("NOT_FOUND");
  await publish(bayArea, inTheBay[0].pseudonym);
  expect((await shopper.offers("hops").next()).offer.hops).toEqual(["Lumora", "Golden State", "Bay TV"]);

  const why = await bayArea.get(
    `{ explain(action: { right: PROFILES_READ, storeId: "${boston}", barcode: "${printer}" }) { allowed rights links { holder refuses } } }`,
  );
  expect(why).toEqual({
    allowed: false,
    rights: [...ANSWERING, "GRANTS_REVOKE"],
    links: [
      { holder: "Lumora", refuses: ["rights"] },
      { holder: "Golden State", refuses: ["rights", "regions"] },
      { holder: "Bay TV", refuses: ["rights", "categories"] },
    ],
  });
  expect((await bayArea.get("{ myProducts { nodes { category { name } } } }")).nodes).toEqual(
    Array(4).fill({ category: { name: "Televisions" } }),
  );
  expect(
    await (await retailer.delegate(nationwide, { limits: { categories: [] } })).get(
      "{ myProducts { nodes { gtin } } }",
    ),
  ).toEqual({ nodes: [] });
});

test("tiers are templates: gold needs regions, regular has no profiles, and an edit leaves signed contracts alone", async () => {
  const { organizationId } = await retailer.newPartner();
  const sign = (tier, limits) =>
    retailer.admin.attempt(
      "contractSign",
      { organizationId, publicKey: generateKey().x, tier, limits },
      "contract { rights limits { regions depth } }",
    );
  expect((await sign("gold")).userErrors[0].code).toBe("INVALID_INPUT");
  expect((await sign("Gold", { regions: ["West"] })).contract).toMatchObject({
    rights: expect.arrayContaining(["PROFILES_READ"]),
    limits: { regions: ["west"] },
  });
  expect((await sign("regular")).contract.rights).not.toContain("PROFILES_READ");

  await retailer.admin.do("tierSave", { name: "Regular", rights: ["INTENTS_READ"], limits: { depth: 0 } });
  expect((await sign("regular", { regions: ["east"] })).contract).toEqual({
    rights: ["INTENTS_READ"],
    limits: { regions: ["east"], depth: 0 },
  });
  expect((await retailer.rival.get("{ myContract { rights } }")).rights).toContain("OFFERS_PUBLISH");
});

test("changing a contract holds at once for a subcontractor's token and socket, narrower or wider", async () => {
  const partner = await lumora();
  const below = await retailer.delegate(partner);
  const update = (terms) => retailer.admin.do("contractUpdate", { contractId: partner.contractId, ...terms });
  const intents = await below.intents();
  await scan("east", retailer.products.printer);
  const { pseudonym } = await intents.next();

  await update({ limits: { regions: ["west"] } });
  expect([await below.refusal("offerPublish", offerInput(pseudonym)), await intents.ended()]).toEqual([
    "FORBIDDEN",
    4403,
  ]);
  await update({ limits: {} });
  expect(await below.refusal("offerPublish", offerInput(pseudonym))).toBeUndefined();

  for (const terms of [{ limits: { depth: 0 } }, { limits: {}, startsAt: new Date(+retailer.clock() + HOUR) }]) {
    await update(terms);
    expect([await below.errorCode("{ intentCursor }"), await exchange(below)]).toEqual([
      "UNAUTHENTICATED",
      "GRANT_INVALID",
    ]);
  }
});

test("keys are rotated, the partner's and the store's, without losing grants", async () => {
  const partner = await retailer.newPartner();
  const used = await retailer.delegate(partner);
  const registered = await retailer.signOn(partner);
  await partner.do("grantRegister", { chain: registered.chain });
  const key = generateKey();
  const input = { contractId: partner.contractId, publicKey: key.x };
  for (const other of [used, retailer.rival]) expect(await other.refusal("contractKeyRotate", input)).toBe("FORBIDDEN");

  const { publicKey: rivalsKey } = await retailer.rival.get("{ myContract { publicKey } }");
  expect(await partner.refusal("contractKeyRotate", { ...input, publicKey: rivalsKey })).toBe("ALREADY_EXISTS");

  await retailer.admin.do("storeKeysRotate");
  const { chain: grants } = await partner.do("contractKeyRotate", input, "chain");
  expect(grants[0]).not.toBe(partner.chain[0]);
  expect(await retailer.anonymous.get(`{ contractChain(publicKey: "${key.x}") }`)).toEqual(grants);
  expect(await retailer.sql("identity", `SELECT id FROM "Authority" WHERE "sealedRootKey" IS NOT NULL`)).toEqual([
    { id: 2 },
  ]);
  expect(await partner.errorCode("{ intentCursor }")).toBe("UNAUTHENTICATED");
  const outcomes = await Promise.all([partner, await retailer.signOn(partner), used, registered].map(exchange));
  expect(outcomes).toEqual(["GRANT_INVALID", "GRANT_INVALID", undefined, undefined]);

  const rotated = await retailer.holder(grants, key);
  await rotated.do("grantRevoke", { grantId: used.grantId });
  expect([await exchange(used), await exchange(registered)]).toEqual(["GRANT_INVALID", undefined]);
  await retailer.admin.do("grantRevoke", { grantId: rotated.grantId });
  expect(await exchange(registered)).toBe("GRANT_INVALID");
});

test("an offer over a link's largest discount is refused, and one within it cannot outgrow it when the price rises", async () => {
  const below = await retailer.delegate(await lumora({ limits: { maxDiscount: usd(2000) } }), {
    limits: { maxPercent: 20 },
  });
  const setPrice = (minor) =>
    retailer.admin.do("productSave", { barcode: "96385074", name: "Remote", brand: "Lumora", price: usd(minor) });
  await setPrice(5000);
  const shopper = await retailer.visitor();
  const pseudonym = await shopper.seenBy(below, "96385074");
  for (const terms of [{ amountOff: usd(1001) }, { percentOff: 21 }, { amountOff: usd(2001) }]) {
    expect(await below.refusal("offerPublish", offerInput(pseudonym, terms))).toBe("DISCOUNT_TOO_LARGE");
  }
  const code = await shopper.accept(await publish(below, pseudonym, { percentOff: 20 }));
  await setPrice(50_000);
  const { receipt } = await retailer.till.do(
    "basketSettle",
    basket(retailer.stores.west, "96385074", [code]),
    "receipt { discount { minor } }",
  );
  expect(receipt.discount.minor).toBe(2000);
});

test("a rate limit counts across a contract's whole tree", async () => {
  const partner = await retailer.newPartner();
  const tree = [partner, await retailer.delegate(partner), await retailer.delegate(partner)];
  const ask = (holder) => holder.errorCode(`{ profile(pseudonym: "x") { segment } }`);
  const codes = await Promise.all(Array.from({ length: 45 }, (_, index) => ask(tree[index % 3])));
  expect(codes.filter((code) => code === "RATE_LIMITED").length).toBeGreaterThan(10);
  expect(await ask(await retailer.newPartner())).toBeUndefined();
});

test("shoppers racing for a spending limit get exactly what it covers, and an expiry frees its share", async () => {
  const partner = await lumora({ limits: { spending: usd(3000) } });
  const holders = [partner, await retailer.delegate(partner)];
  const offers = [];
  for (let index = 0; index < 8; index++) {
    const shopper = await retailer.visitor();
    const holder = holders[index % 2];
    const pseudonym = await shopper.seenBy(holder, retailer.products.printer);
    offers.push({ shopper, offerId: await publish(holder, pseudonym, { amountOff: usd(1000), validForHours: 1 }) });
  }
  const outcomes = await Promise.all(offers.map(({ shopper, offerId }) => shopper.refusal("offerAccept", { offerId })));
  expect(outcomes.toSorted()).toEqual([...Array(5).fill("BUDGET_EXHAUSTED"), ...Array(3).fill(undefined)]);

  const late = await retailer.visitor();
  await publish(partner, await late.seenBy(partner, retailer.products.printer));
  expect(await late.get("{ currentVisit { offers { id } } }")).toEqual({ offers: [] });
  retailer.advance(2 * HOUR);
  const held = () =>
    retailer.sql("store", `SELECT FROM "Offer" WHERE state = 'ACCEPTED' AND $1 = ANY(accounts)`, [partner.contractId]);
  await expect.poll(held).toEqual([]);
  await (await retailer.visitor()).collect(
    await retailer.holder(partner.chain, partner.key),
    retailer.products.printer,
  );
});

test("a partner learns what became of its offers by day and store once the day is over, and until then only how many it made", async () => {
  const partner = await lumora();
  const { code } = await (await retailer.visitor()).collect(
    await retailer.delegate(partner),
    retailer.products.printer,
  );
  await retailer.till.do("basketSettle", basket(retailer.stores.west, retailer.products.printer, [code]));
  const report =
    "{ offerOutcomes { day store { id } counts { issued margins { accepted } } } offerTotals { issued accepted redeemed expired } }";
  expect((await partner.send(report)).data).toEqual({
    offerOutcomes: [],
    offerTotals: { issued: 1, accepted: 0, redeemed: 0, expired: 0 },
  });

  const day = retailer.clock().toLocaleDateString("sv", { timeZone: "America/Los_Angeles" });
  retailer.advance(2 * DAY);
  const later = await retailer.holder(partner.chain, partner.key);
  await expect
    .poll(() => later.get(report))
    .toContainEqual({ day, store: { id: retailer.stores.west }, counts: { issued: 1, margins: { accepted: 1 } } });
  const { issued, redeemed } = (await later.send(report)).data.offerTotals;
  expect([issued, redeemed]).toEqual([1, expect.toBeOneOf([0, 1])]);
});
