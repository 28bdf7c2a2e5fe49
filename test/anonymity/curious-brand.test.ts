import { expect, test } from "vitest";
import { verifyLog } from "../../cli/audit/verify.ts";
import { DAY, HOUR } from "../../platform/runtime/clock.ts";
import { ANSWERING, useChain } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { publish } from "../support/shopper.ts";

const chain = useChain();
const floor = shopFloor(chain);
const many = (count, make) => Promise.all(Array.from({ length: count }, (_, at) => make(at)));
const again = (holder) => chain.holder(holder.chain, holder.key);
const records = async (count) =>
  (await chain.admin.get(`{ auditRecords(first: ${count}) { nodes { purpose shopperId released reasons } } }`)).nodes;

test("nothing that comes from matching shows to a partner, and an administrator's look at a record is audited", async () => {
  const values = { firstName: "Orla", lastName: "Vennberg", birthDate: "1961-03-04", email: "orla@example.com" };
  const registeredOn = chain.clock().toISOString().slice(0, 10);
  await chain.partner.do("peopleImport", { rows: [{ id: "orla", values, releasedTo: ["chain"] }] });
  await chain.partner.do("registrationsImport", {
    rows: [{ person: "orla", barcode: chain.products.tv, registeredOn }],
  });
  await chain.partner.do("identificationSystemSave", { properties: Object.keys(values), source: "HOSTED" });
  const shopper = await chain.visitor({ shares: ["SEGMENT"] });
  await chain.admin.do("detailsVouch", { shopperId: shopper.id, details: values });
  await shopper.do("consentSet", { purpose: "IDENTIFICATION", categories: ["PERSONAL_DATA"], granted: true });
  await expect
    .poll(() => chain.admin.get(`{ visit(id: "${shopper.visitId}") { shopper { segment } } }`))
    .toEqual({ shopper: { segment: "OCCASIONAL" } });

  const pseudonym = await shopper.seenBy(chain.partner, chain.products.printer);
  const read = () =>
    chain.partner.get(
      `{ profile(pseudonym: "${pseudonym}") { segment facts(query: ":me :segment ?s") { values { value } } } }`,
    );
  expect(await read()).toEqual({ segment: null, facts: [] });
  await chain.admin.do("shopperSegmentSet", { shopperId: shopper.id, segment: "LOYAL" });
  expect(await read()).toEqual({ segment: "LOYAL", facts: [{ values: [{ value: "LOYAL" }] }] });

  const { nodes } = await chain.admin.get("{ identityLinks(state: MATCHED) { nodes { record { lastName } } } }");
  expect(nodes).toContainEqual({ record: { lastName: "Vennberg" } });
  expect(await records(nodes.length)).toContainEqual({
    purpose: "IDENTIFICATION",
    shopperId: shopper.id,
    released: ["REGISTRATIONS"],
    reasons: [],
  });
});

test("a refused briefing, question to a wallet, or profile of another's pseudonym has a record each", async () => {
  const pseudonym = await (await chain.visitor()).seenBy(chain.partner, chain.products.printer);
  for (const [caller, query, purpose, reason] of [
    [chain.staff, '{ briefing(requestId: "other") { firstName } }', "ADVICE", "FORBIDDEN"],
    [
      chain.rival,
      '{ walletQuery(address: "X", query: ":me :likes ?what") { values { value } } }',
      "ENQUIRY",
      "FORBIDDEN",
    ],
    [
      chain.partner,
      '{ walletQuery(address: "X", query: ":me ?any ?what") { values { value } } }',
      "ENQUIRY",
      "INVALID_INPUT",
    ],
    [chain.rival, `{ profile(pseudonym: "${pseudonym}") { segment } }`, "OFFERS", "NOT_FOUND"],
    [chain.agent, '{ leaseView(leaseId: "other") { fields { value } } }', "TELEMARKETING", "NOT_FOUND"],
    [chain.staff, '{ shopper(email: "alice@example.com") { phone } }', "ADMINISTRATION", "FORBIDDEN"],
    [chain.partner, '{ visit(id: "other") { id } }', "ADMINISTRATION", "FORBIDDEN"],
    [chain.partner, '{ receipt(id: "other") { id } }', "ADMINISTRATION", "FORBIDDEN"],
    [
      chain.rival,
      'mutation { leaseTake(input: { campaignId: "other" }) { lease { id } } }',
      "TELEMARKETING",
      "FORBIDDEN",
    ],
    [
      chain.agent,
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
  const shopper = await chain.visitor();
  const { email } = await shopper.get("{ viewer { email } }");
  await chain.admin.do("loyaltyCardSave", { number: "CARD12345", shopperId: shopper.id });
  const { agent } = await chain.partner.do(
    "walletAgentSave",
    { name: "News", description: "News", needs: [] },
    "agent { id }",
  );
  await shopper.do("agentSubscribe", { agentId: agent.id });
  const paid = { shopperCode: await shopper.code(), paymentReference: "TERMINAL 7" };
  const receipt = await floor.settle({ [chain.products.printer]: 1 }, paid);
  for (const [caller, query, released] of [
    [chain.admin, `{ receipt(id: "${receipt.id}") { paymentReference } }`, "PAYMENT_REFERENCE"],
    [chain.admin, `{ loyaltyCards(shopperId: "${shopper.id}") { nodes { number } } }`, "IDENTIFIER"],
    [chain.admin, `{ shopperDisabled(email: "${email}") }`, "EMAIL"],
    [chain.partner, `{ agentSubscribers(agentId: "${agent.id}") { nodes { address } } }`, "OTHER_FACTS"],
  ]) {
    await caller.get(query);
    expect(await records(1), query).toMatchObject([{ shopperId: shopper.id, released: [released] }]);
  }
});

test("cursors do not tell whether anything has happened between them", async () => {
  const { subscription } = await chain.partner.do("subscriptionAdd", { channel: "INTENTS" }, "subscription { id }");
  const query = `{ intentCursor notifications(subscriptionId: "${subscription.id}") { cursor } }`;
  const first = (await chain.partner.send(query)).data;
  const second = (await chain.partner.send(query)).data;
  expect(first.intentCursor).not.toBe(second.intentCursor);
  expect(first.notifications.cursor).not.toBe(second.notifications.cursor);
});

test("a condition on the stock keeps an offer from the shopper, and does not tell the brand that the last one has sold", async () => {
  const barcode = await floor.product(1000);
  const holder = await chain.delegate(
    await chain.newPartner({ like: chain.partner, rights: [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"] }),
    {
      rights: [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"],
    },
  );
  const campaignId = await floor.campaign(barcode, { percentOff: 5, conditions: { stock: "IN_STOCK" } }, holder);
  for (const [quantity, delivered] of [
    [1, 1],
    [0, 0],
  ]) {
    await chain.admin.do("stockSet", { storeId: chain.stores.west, barcode, quantity });
    const shopper = await chain.visitor();
    const pseudonym = await shopper.seenBy(holder, barcode);
    expect(await holder.get(`{ intentCampaigns(pseudonym: "${pseudonym}") { id } }`)).toEqual([{ id: campaignId }]);
    await holder.do("campaignOfferPublish", { pseudonym, campaignId });
    expect((await shopper.get("{ currentVisit { offers { id } } }")).offers).toHaveLength(delivered);
  }
});

test("a brand that chooses the group, by guests or by a grant for each pseudonym, reads stored noise", async () => {
  const rights = [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"];
  const brand = await chain.newPartner({ like: chain.partner, rights });
  const holderWith = () =>
    chain.delegate(brand, { rights, inHouse: true, expiresAt: new Date(chain.clock().getTime() + 60 * DAY) });
  const { id: store } = await chain.newStore();
  const products = await many(30, () => floor.product(44_900));
  const agency = await holderWith();
  const campaignIds = await many(8, () => floor.campaign(products, { percentOff: 5, controlPercent: 50 }, agency));

  // One person is behind all thirty pseudonyms, looks at every offer, and is drawn for all eight campaigns.
  const person = await chain.visitor({ store });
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
  const exact = await chain.admin.get(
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
  const before = await sizeFor(chain.rival);
  const lookUps = Array.from({ length: 40 }, (_, at) => `s${at}: shopper(email: "ben@example.com") { email }`).join(
    " ",
  );
  await many(15, () => chain.admin.get(`{ ${lookUps} }`));
  await expect.poll(() => sizeFor(chain.admin)).toBeGreaterThan(600);
  expect(await sizeFor(chain.rival)).toBe(before);
  expect(await chain.rival.errorCode(`{ auditConsistencyProof(from: 0, to: ${before + 1}) }`)).toBe("INVALID_INPUT");

  await floor.travel(DAY);
  expect(await sizeFor(chain.rival)).toSatisfy((size) => size > 200);

  // It is still a witness: what it has kept must begin every later log.
  const { jws } = await chain.rival.get("{ auditCheckpoint { jws } }");
  await floor.travel(DAY);
  expect(await verifyLog(chain.rival, jws)).toMatchObject({ sound: true });
  await chain.sql(
    "privacy",
    `SET LOCAL session_replication_role = replica; DELETE FROM "AuditCheckpoint"; DELETE FROM "AuditNode"; DELETE FROM "AuditRecord"`,
  );
  expect((await verifyLog(chain.rival, jws)).lines).toEqual([expect.stringContaining("the log has only 0")]);
});
