import { expect, test } from "vitest";
import { verifyLog } from "../../cli/audit/verify.ts";
import { DAY, HOUR } from "../../platform/runtime/clock.ts";
import { ANSWERING, useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { publish } from "../support/shopper.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
const many = (count, make) => Promise.all(Array.from({ length: count }, (_, at) => make(at)));
const again = (holder) => retailer.holder(holder.chain, holder.key);
const records = async (count) =>
  (await retailer.admin.get(`{ auditRecords(first: ${count}) { nodes { purpose shopperId released reasons } } }`))
    .nodes;

test("nothing that comes from matching shows to a partner, and an administrator's look at a record is audited", async () => {
  const values = { firstName: "Orla", lastName: "Vennberg", birthDate: "1961-03-04", email: "orla@example.com" };
  const registeredOn = retailer.clock().toISOString().slice(0, 10);
  await retailer.partner.do("peopleImport", { rows: [{ id: "orla", values, releasedTo: ["chain"] }] });
  await retailer.partner.do("registrationsImport", {
    rows: [{ person: "orla", barcode: retailer.products.tv, registeredOn }],
  });
  await retailer.partner.do("identificationSystemSave", { properties: Object.keys(values), source: "HOSTED" });
  const shopper = await retailer.visitor({ shares: ["SEGMENT"] });
  await retailer.admin.do("detailsVouch", { shopperId: shopper.id, details: values });
  await shopper.do("consentSet", { purpose: "IDENTIFICATION", categories: ["PERSONAL_DATA"], granted: true });
  await expect
    .poll(() => retailer.admin.get(`{ visit(id: "${shopper.visitId}") { shopper { segment } } }`))
    .toEqual({ shopper: { segment: "OCCASIONAL" } });

  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.printer);
  const read = () =>
    retailer.partner.get(
      `{ profile(pseudonym: "${pseudonym}") { segment facts(query: ":me :segment ?s") { values { value } } } }`,
    );
  expect(await read()).toEqual({ segment: null, facts: [] });
  await retailer.admin.do("shopperSegmentSet", { shopperId: shopper.id, segment: "LOYAL" });
  expect(await read()).toEqual({ segment: "LOYAL", facts: [{ values: [{ value: "LOYAL" }] }] });

  const { nodes } = await retailer.admin.get("{ identityLinks(state: MATCHED) { nodes { record { lastName } } } }");
  expect(nodes).toContainEqual({ record: { lastName: "Vennberg" } });
  expect(await records(nodes.length)).toContainEqual({
    purpose: "IDENTIFICATION",
    shopperId: shopper.id,
    released: ["REGISTRATIONS"],
    reasons: [],
  });
});

test("a refused briefing, question to a wallet, or profile of another's pseudonym has a record each", async () => {
  const pseudonym = await (await retailer.visitor()).seenBy(retailer.partner, retailer.products.printer);
  for (const [caller, query, purpose, reason] of [
    [retailer.staff, '{ briefing(requestId: "other") { firstName } }', "ADVICE", "FORBIDDEN"],
    [
      retailer.rival,
      '{ walletQuery(address: "X", query: ":me :likes ?what") { values { value } } }',
      "ENQUIRY",
      "FORBIDDEN",
    ],
    [
      retailer.partner,
      '{ walletQuery(address: "X", query: ":me ?any ?what") { values { value } } }',
      "ENQUIRY",
      "INVALID_INPUT",
    ],
    [retailer.rival, `{ profile(pseudonym: "${pseudonym}") { segment } }`, "OFFERS", "NOT_FOUND"],
    [retailer.agent, '{ leaseView(leaseId: "other") { fields { value } } }', "TELEMARKETING", "NOT_FOUND"],
    [retailer.staff, '{ shopper(email: "alice@example.com") { phone } }', "ADMINISTRATION", "FORBIDDEN"],
    [retailer.partner, '{ visit(id: "other") { id } }', "ADMINISTRATION", "FORBIDDEN"],
    [retailer.partner, '{ receipt(id: "other") { id } }', "ADMINISTRATION", "FORBIDDEN"],
    [
      retailer.rival,
      'mutation { leaseTake(input: { campaignId: "other" }) { lease { id } } }',
      "TELEMARKETING",
      "FORBIDDEN",
    ],
    [
      retailer.agent,
      'mutation { leaseOverride(input: { leaseId: "other", reason: "A complaint" }) { lease { id } } }',
      "TELEMARKETING",
      "NOT_FOUND",
    ],
  ]) {
    await caller.send(query);
    expect(await records(1), query).toEqual([{ purpose, shopperId: null, released: [], reasons: [reason] }]);
  }
});

test("a card's number, a payment's reference, an account's state and an agent's subscriber each have a record of their release", async () => {
  const shopper = await retailer.visitor();
  const { email } = await shopper.get("{ viewer { email } }");
  await retailer.admin.do("loyaltyCardSave", { number: "CARD12345", shopperId: shopper.id });
  const { agent } = await retailer.partner.do(
    "walletAgentSave",
    { name: "News", description: "News", needs: [] },
    "agent { id }",
  );
  await shopper.do("agentSubscribe", { agentId: agent.id });
  const paid = { shopperCode: await shopper.code(), paymentReference: "TERMINAL 7" };
  const receipt = await floor.settle({ [retailer.products.printer]: 1 }, paid);
  for (const [caller, query, released] of [
    [retailer.admin, `{ receipt(id: "${receipt.id}") { paymentReference } }`, "PAYMENT_REFERENCE"],
    [retailer.admin, `{ loyaltyCards(shopperId: "${shopper.id}") { nodes { number } } }`, "IDENTIFIER"],
    [retailer.admin, `{ shopperDisabled(email: "${email}") }`, "EMAIL"],
    [retailer.partner, `{ agentSubscribers(agentId: "${agent.id}") { nodes { address } } }`, "OTHER_FACTS"],
  ]) {
    await caller.get(query);
    expect(await records(1), query).toMatchObject([{ shopperId: shopper.id, released: [released] }]);
  }
});

test("cursors do not tell whether anything has happened between them", async () => {
  const { subscription } = await retailer.partner.do("subscriptionAdd", { channel: "INTENTS" }, "subscription { id }");
  const query = `{ intentCursor notifications(subscriptionId: "${subscription.id}") { cursor } }`;
  const first = (await retailer.partner.send(query)).data;
  const second = (await retailer.partner.send(query)).data;
  expect(first.intentCursor).not.toBe(second.intentCursor);
  expect(first.notifications.cursor).not.toBe(second.notifications.cursor);
});

test("a condition on the stock keeps an offer from the shopper, and does not tell the brand that the last one has sold", async () => {
  const barcode = await floor.product(1000);
  const holder = await retailer.delegate(
    await retailer.newPartner({ like: retailer.partner, rights: [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"] }),
    {
      rights: [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"],
    },
  );
  const campaignId = await floor.campaign(barcode, { percentOff: 5, conditions: { stock: "IN_STOCK" } }, holder);
  for (const [quantity, delivered] of [
    [1, 1],
    [0, 0],
  ]) {
    await retailer.admin.do("stockSet", { storeId: retailer.stores.west, barcode, quantity });
    const shopper = await retailer.visitor();
    const pseudonym = await shopper.seenBy(holder, barcode);
    expect(await holder.get(`{ intentCampaigns(pseudonym: "${pseudonym}") { id } }`)).toEqual([{ id: campaignId }]);
    await holder.do("campaignOfferPublish", { pseudonym, campaignId });
    expect((await shopper.get("{ currentVisit { offers { id } } }")).offers).toHaveLength(delivered);
  }
});

test("a brand that chooses the group, by guests or by a grant for each pseudonym, reads stored noise", async () => {
  const rights = [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"];
  const brand = await retailer.newPartner({ like: retailer.partner, rights });
  const holderWith = () =>
    retailer.delegate(brand, { rights, inHouse: true, expiresAt: new Date(retailer.clock().getTime() + 60 * DAY) });
  const { id: store } = await retailer.newStore();
  const products = await many(30, () => floor.product(44_900));
  const agency = await holderWith();
  const campaignIds = await many(8, () => floor.campaign(products, { percentOff: 5, controlPercent: 50 }, agency));

  // One person is behind all thirty pseudonyms, looks at every offer, and is drawn for all eight campaigns.
  const person = await retailer.visitor({ store });
  const singles = await many(29, holderWith);
  const pseudonym = await person.seenBy(agency, products[29]);
  for (const campaignId of campaignIds) await agency.do("campaignOfferPublish", { pseudonym, campaignId });
  for (const [at, single] of singles.entries())
    await person.do("offerView", { offerId: await publish(single, await person.seenBy(single, products[at])) });

  const firstDay = floor.today();
  await floor.travel(16 * DAY);
  const uplifts = async () =>
    (
      await (
        await again(agency)
      ).get("{ campaigns { nodes { uplift { offered { shoppers } control { shoppers } spendCap { minor } } } } }")
    ).nodes;
  await expect.poll(async () => (await uplifts())[0].uplift.spendCap).toEqual({ minor: 4 * 44_900 });
  const totals = () =>
    many(29, async (at) => (await again(singles[at])).get("{ offerTotals { issued viewed margins { viewed } } }"));

  const seen = await totals();
  const sides = await uplifts();
  expect(seen).toEqual(Array(29).fill({ issued: 1, viewed: expect.any(Number), margins: { viewed: 1 } }));
  // Each of these fails by chance less than once in a million runs.
  expect(new Set(seen.map(({ viewed }) => viewed))).toEqual(new Set([0, 1]));
  expect(sides.some(({ uplift }) => uplift.offered.shoppers + uplift.control.shoppers !== 1)).toBe(true);

  await floor.travel(HOUR);
  expect([await totals(), await uplifts()]).toEqual([seen, sides]);
  const exact = await retailer.admin.get(
    `{ campaign(id: "${campaignIds[0]}") { uplift { offered { shoppers } control { shoppers } spendCap { minor } } } }`,
  );
  expect([exact.uplift.offered.shoppers + exact.uplift.control.shoppers, exact.uplift.spendCap]).toEqual([1, null]);

  // However much noise there is, no step of the funnel is above the offers made. Narrow and wide questions read other rows.
  const reader = await again(brand);
  const figuresBy = async (by, filter) =>
    (
      await reader.get(
        `query($filter: InsightFilter!) { funnel(filter: $filter, by: ${by}) { rows { key figures { scans issued viewed accepted redeemed } } } }`,
        { filter: { from: firstDay, to: floor.today(), ...filter } },
      )
    ).rows;
  for (const filter of [{}, { storeId: store }]) {
    expect(await figuresBy("STORE", filter)).toContainEqual({
      key: store,
      figures: expect.objectContaining({ scans: 30, issued: 37 }),
    });
    for (const by of ["STORE", "CAMPAIGN", "PRODUCT"])
      for (const { figures } of await figuresBy(by, filter))
        expect(Math.max(figures.viewed, figures.accepted, figures.redeemed)).toBeLessThanOrEqual(figures.issued);
  }
});

test("the size of the audit log reaches a partner only once a day", async () => {
  const sizeFor = async (caller) => (await caller.get("{ auditCheckpoint { size } }")).size;
  const before = await sizeFor(retailer.rival);
  const lookUps = Array.from({ length: 40 }, (_, at) => `s${at}: shopper(email: "ben@example.com") { email }`).join(
    " ",
  );
  await many(15, () => retailer.admin.get(`{ ${lookUps} }`));
  await expect.poll(() => sizeFor(retailer.admin)).toBeGreaterThan(600);
  expect(await sizeFor(retailer.rival)).toBe(before);
  expect(await retailer.rival.errorCode(`{ auditConsistencyProof(from: 0, to: ${before + 1}) }`)).toBe("INVALID_INPUT");

  await floor.travel(DAY);
  expect(await sizeFor(retailer.rival)).toSatisfy((size) => size > 200);

  // It is still a witness: what it has kept must begin every later log.
  const { jws } = await retailer.rival.get("{ auditCheckpoint { jws } }");
  await floor.travel(DAY);
  expect(await verifyLog(retailer.rival, jws)).toMatchObject({ sound: true });
  await retailer.sql(
    "privacy",
    `SET LOCAL session_replication_role = replica; DELETE FROM "AuditCheckpoint"; DELETE FROM "AuditNode"; DELETE FROM "AuditRecord"`,
  );
  expect((await verifyLog(retailer.rival, jws)).lines).toEqual([expect.stringContaining("the log has only 0")]);
});
