// Every operation that needs a right is run by subcontractors who have all rights, and one limit each.
import { beforeAll, describe, expect, test, vi } from "vitest";
import { DELEGABLE_RIGHTS } from "../../domain/grants/grant.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { memberships } from "../support/memberships.ts";
import { PARTNER_OPERATIONS } from "../support/partner-operations.ts";
import { useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { publish, usd } from "../support/shopper.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ outboundHosts: endpoint });
const floor = shopFloor(retailer);
const kit = memberships(retailer);
const rights = DELEGABLE_RIGHTS;
const dayOf = (offset) => new Date(retailer.clock().getTime() + offset * DAY).toISOString().slice(0, 10);
const below = (parent, terms) =>
  retailer.delegate(parent, { rights, expiresAt: new Date(retailer.clock().getTime() + 30 * DAY), ...terms });

const TELEVISIONS = "electronics/televisions";
const rebate = (club, brand, minor, more) =>
  club
    .do(
      "memberBenefitPropose",
      {
        title: "A rebate",
        funderId: brand.organizationId,
        rebate: usd(minor),
        target: { categories: [TELEVISIONS] },
        ...more,
      },
      "benefit { id benefitId }",
    )
    .then(({ benefit }) => benefit);

describe("all that the brand has is on a television in the west", () => {
  const things = {};
  const subcontractors = {};
  let brand;

  /** What each limit keeps out of sight, and out of reach. No subcontractor has a say over `OF_THE_BRAND`. */
  const OF_THE_BRAND = ["campaignId", "subscriptionId", "deliveryId", "offerId", "address", "person", "policy", "owed"];
  const OF_THE_ORGANIZATION = ["termsId", "proposalId", "memberId", "shopperSegment"];
  const LIMITS = {
    categories: [() => ["electronics/printers"], [...OF_THE_ORGANIZATION, "barcode"]],
    brands: [() => ["another"], [...OF_THE_ORGANIZATION, "barcode"]],
    regions: [() => ["east"], [...OF_THE_ORGANIZATION, "storeId"]],
    stores: [() => [retailer.stores.east], [...OF_THE_ORGANIZATION, "storeId"]],
    postcodes: [() => ["02*"], [...OF_THE_ORGANIZATION, "storeId"]],
    data: [() => ["POSTCODE"], ["shopperSegment"]],
    maxDiscount: [() => usd(1), []],
    maxPercent: [() => 0, []],
    spending: [() => usd(0), []],
  };

  beforeAll(async () => {
    brand = await retailer.newPartner({ like: retailer.partner, rights });
    for (const [name, [value]] of Object.entries(LIMITS))
      subcontractors[name] = await below(brand, { limits: { [name]: value() } });
    const { id: storeId } = await retailer.newStore();
    const barcode = `0${await floor.product(50_000)}`;
    const club = await kit.organization();
    const { id: termsId, benefitId } = await rebate(club, brand, 1000);
    for (const party of [retailer.admin, brand]) await party.do("membershipTermsAccept", { termsId });
    const { id: proposalId } = await rebate(club, brand, 20_000, { benefitId });
    await retailer.admin.do("membershipTermsAccept", { termsId: proposalId });

    const { agent } = await brand.do(
      "walletAgentSave",
      { name: "News", description: "News", needs: [":likes"] },
      "agent { id }",
    );
    const { subscription } = await brand.do(
      "webhookAdd",
      { url: `http://${endpoint.host}/hook` },
      "subscription { id }",
    );
    await brand.do("peopleImport", { rows: [{ id: "person-7", values: { lastName: "Venn" }, releasedTo: ["chain"] }] });
    await brand.do("productContentSet", { barcode, description: "As the brand wrote it", specs: [] });
    await brand.do("walletKnowledgeAdd", { label: "The brand's own rule", facts: ':me :likes "tea"' });
    const shopper = await retailer.visitor({
      store: storeId,
      segment: "GOLDEN",
      shares: ["SEGMENT", "PURCHASE_HISTORY"],
    });
    await shopper.do("agentSubscribe", { agentId: agent.id, facts: [":likes"] });
    const queue = (await brand.do("subscriptionAdd", { channel: "INTENTS" }, "subscription { id }")).subscription;
    await shopper.scan(barcode);
    const { items } = await brand.get(
      `{ notifications(subscriptionId: "${queue.id}") { items { intent { pseudonym cursor } } } }`,
    );
    const { pseudonym, cursor } = items[0].intent;
    const offerId = await publish(brand, pseudonym, { amountOff: usd(4321) });
    await floor.settle(
      { [barcode]: 1 },
      { storeId, offerCodes: [await shopper.accept(offerId)] },
      await retailer.newTill(storeId),
    );
    const delivered = () => retailer.sql("store", `SELECT id FROM "WebhookDelivery" WHERE state = 'DELIVERED'`);
    await vi.waitUntil(async () => (await delivered()).length > 0, { timeout: 15_000 });

    Object.assign(things, {
      storeId,
      barcode,
      termsId,
      proposalId,
      offerId,
      pseudonym,
      cursor,
      agentId: agent.id,
      subscriptionId: subscription.id,
      deliveryId: (await delivered())[0].id,
      campaignId: await floor.campaign(barcode, { percentOff: 5, draft: true }, brand),
      memberId: (await brand.do("memberSave", { number: "7" }, "member { id }")).member.id,
      address: (await brand.get(`{ agentSubscribers(agentId: "${agent.id}") { nodes { address } } }`)).nodes[0].address,
      person: "person-7",
      policy: "The brand's own rule",
      shopperSegment: "GOLDEN",
      owed: '"minor":4321',
    });
  });

  /** Each operation is given the brand's things for whatever it takes, and otherwise input that would go through. */
  function callsFor({ name }) {
    const { campaignId, offerId, proposalId, storeId, barcode } = things;
    const usual = {
      ...things,
      storeId: undefined,
      from: dayOf(-3),
      to: dayOf(1),
      grantId: brand.grantId,
      contractId: brand.contractId,
    };
    const words = {
      title: "Mine",
      reason: "Mine",
      text: "Mine",
      topic: "mine",
      description: "Mine",
      suspended: true,
      number: "7",
      name: "Mine",
    };
    const campaign = { title: "Mine", percentOff: 50, currency: "USD" };
    const more = {
      auditConsistencyProof: [{ from: 0, to: 0 }],
      offer: [{ id: offerId }],
      campaign: [{ id: campaignId }],
      campaignUpdate: [{ campaign }],
      campaignPreview: [{ campaign, storeId }],
      offerPublish: [{ percentOff: 5, idempotencyKey: "mine" }],
      funnel: ["DAY", "STORE", "REGION", "CAMPAIGN", "PRODUCT", "SEGMENT"].map((by) => ({ by })),
      membershipTermsAccept: [{}, { termsId: proposalId }],
      membershipTermsEnd: [{}, { termsId: proposalId }],
      storedSubscriptions: [{ below: true }],
      walletQuery: [{ query: ":me :likes ?what" }],
      productContentSet: [{ barcode }],
    };
    return (more[name] ?? [{}]).map((each) => ({ ...usual, ...words, ...each }));
  }

  async function answersTo(caller, kinds) {
    const answers = [];
    for (const operation of PARTNER_OPERATIONS.filter(
      ({ kind, rule }) => kinds.includes(kind) && rule.directive === "right",
    ))
      for (const given of callsFor(operation)) {
        const answer = JSON.stringify(await caller.send(operation.query, operation.variables(given)));
        expect(answer, operation.name).not.toMatch(/INTERNAL_SERVER_ERROR|GRAPHQL_|BAD_USER_INPUT|LIMIT_EXCEEDED/);
        answers.push([operation.name, answer]);
      }
    return answers;
  }
  const shownIn = (answers, names) =>
    answers.flatMap(([operation, answer]) =>
      names.filter((name) => answer.includes(things[name])).map((name) => `${name} by ${operation}`),
    );
  const namesIn = (shown) => new Set(shown.map((each) => each.split(" ")[0]));

  /** Those that name one of the things, but for what the servers change by themselves. */
  async function rowsAbout(names) {
    const rows = (await Promise.all(SUBGRAPH_NAMES.map((name) => retailer.dump(name)))).join("\n").split("\n");
    const values = [...names.map((name) => things[name]), brand.grantId];
    const MOVING = /^(Webhook|Happening|Tally|RateLimit|AuditRecord|AccessToken|Grant|Visit|Intent|Exchange) /;
    return rows.filter((row) => !MOVING.test(row) && values.some((value) => row.includes(value))).sort();
  }

  async function expectConfined(limit) {
    const [, hidden] = LIMITS[limit];
    const caller = await retailer.holder(subcontractors[limit].chain, subcontractors[limit].key);
    // A cap on amounts or data leaves it the organisation's members, and its products' texts.
    const untouched = [
      ...OF_THE_BRAND,
      "termsId",
      "proposalId",
      ...hidden,
      ...(hidden.includes("storeId") ? ["barcode"] : []),
    ];
    const before = await rowsAbout(untouched);
    expect(shownIn(await answersTo(caller, ["query", "mutation"]), [...OF_THE_BRAND, ...hidden])).toEqual([]);
    expect(await rowsAbout(untouched)).toEqual(before);
    expect((await retailer.holder(brand.chain, brand.key)).token).toBeDefined();
  }

  test("the brand itself reads all of it", async () => {
    const all = [...OF_THE_BRAND, ...OF_THE_ORGANIZATION, "barcode", "storeId"];
    expect(namesIn(shownIn(await answersTo(brand, ["query"]), all))).toEqual(new Set(all));
  });

  test.each(Object.keys(LIMITS))("one that is limited by %s reads and changes nothing outside that", expectConfined);

  test("nor do they read it in the figures of the next day", async () => {
    await floor.travel(2 * DAY);
    const figures = async (holder) => {
      const caller = await retailer.holder(holder.chain, holder.key);
      const query = `{ funnel(filter: { from: "${dayOf(-3)}", to: "${dayOf(0)}" }, by: STORE) { total { scans issued cost { minor } } } }`;
      return { caller, ...(await caller.get(query)).total };
    };
    await expect.poll(() => figures(brand)).toMatchObject({ scans: 1, issued: 1, cost: [{ minor: 4321 }] });
    for (const [limit, [, hidden]] of Object.entries(LIMITS)) {
      const { caller, ...total } = await figures(subcontractors[limit]);
      expect(total, limit).toEqual({ scans: hidden.includes("termsId") ? 0 : 1, issued: 0, cost: [] });
      if (["categories", "regions", "spending"].includes(limit))
        expect(shownIn(await answersTo(caller, ["query"]), [...OF_THE_BRAND, ...hidden]), limit).toEqual([]);
    }
  });
});

test("a subcontractor for televisions in the west reads only those purchases", async () => {
  const brand = await retailer.newPartner({ like: retailer.partner, rights });
  const shopper = await retailer.visitor({ shares: ["PURCHASE_HISTORY"] });
  const { plainTv, printer, tv } = retailer.products;
  await floor.settle({ [plainTv]: 1, [printer]: 1 }, { shopperCode: await shopper.code() });
  const storeId = retailer.stores.east;
  await floor.settle({ [tv]: 1 }, { storeId, shopperCode: await shopper.code() }, await retailer.newTill(storeId));
  async function purchasesFor(holder) {
    const pseudonym = await shopper.seenBy(holder, await floor.product(100));
    const { purchases } = await holder.get(`{ profile(pseudonym: "${pseudonym}") { purchases { gtin } } }`);
    return purchases.map(({ gtin }) => gtin.slice(1)).sort();
  }
  expect(await purchasesFor(brand)).toEqual([plainTv, printer, tv].sort());
  expect(await purchasesFor(await below(brand, { limits: { categories: [TELEVISIONS] } }))).toEqual(
    [plainTv, tv].sort(),
  );
  expect(await purchasesFor(await below(brand, { limits: { categories: [TELEVISIONS], regions: ["west"] } }))).toEqual([
    plainTv,
  ]);
});

test("a subcontractor can accept and end a benefit that lies within its limits, and no larger one", async () => {
  const brand = await retailer.newPartner({ like: retailer.partner, rights });
  const club = await kit.organization();
  const agency = await below(brand, {
    limits: { categories: [TELEVISIONS], regions: ["west"], maxDiscount: usd(5000) },
  });
  const answer = async (minor, more) =>
    agency.refusal("membershipTermsAccept", { termsId: (await rebate(club, brand, minor, more)).id });
  const regions = ["west"];
  expect([await answer(1000), await answer(20_000, { regions }), await answer(1000, { regions, target: {} })]).toEqual(
    Array(3).fill("FORBIDDEN"),
  );
  const { id: termsId } = await rebate(club, brand, 1000, { regions });
  for (const step of ["membershipTermsAccept", "membershipTermsEnd"])
    expect(await agency.refusal(step, { termsId })).toBeUndefined();
});

test("a club's holder for the west cannot replace a benefit that holds everywhere", async () => {
  const club = await kit.organization();
  const terms = { amountOff: usd(500), target: { products: [retailer.products.plainTv] } };
  const { benefitId } = await kit.benefit(club, terms);
  const proposal = { ...terms, organizationId: club.organizationId, benefitId, title: "West", regions: ["west"] };
  const { benefit } = await retailer.admin.do("memberBenefitPropose", proposal, "benefit { id }");
  const western = await retailer.delegate(club, { rights: ["MEMBERS_MANAGE"], limits: { regions: ["west"] } });
  for (const step of ["membershipTermsAccept", "membershipTermsEnd"])
    expect(await western.refusal(step, { termsId: benefit.id })).toBe("FORBIDDEN");
  const { nodes } = await club.get("{ memberBenefitVersions { nodes { negotiation { state } } } }");
  expect(nodes.map(({ negotiation }) => negotiation.state).sort()).toEqual(["IN_FORCE", "PROPOSED"]);
  const pageInfo = "pageInfo { hasNextPage endCursor hasPreviousPage startCursor }";
  expect(await western.get(`{ memberBenefitVersions(first: 1) { ${pageInfo} } }`)).toEqual({
    pageInfo: { hasNextPage: false, endCursor: null, hasPreviousPage: false, startCursor: null },
  });
});

test("a shopper's location is told to no subcontractor that has only some stores or products", async () => {
  const brand = await retailer.newPartner({ like: retailer.partner, rights });
  const shopper = await retailer.visitor({ shares: ["LOCATION"] });
  async function placesFor(limits) {
    const holder = await below(brand, { limits });
    const pseudonym = await shopper.seenBy(holder, await floor.product(100));
    const query = `{ profile(pseudonym: "${pseudonym}") { facts(query: ":me :location ?where") { values { label } } } }`;
    return (await holder.get(query)).facts.length;
  }
  expect([
    await placesFor({}),
    await placesFor({ regions: ["west"] }),
    await placesFor({ categories: [TELEVISIONS] }),
  ]).toEqual([1, 0, 0]);
});

test("those above a subcontractor see what fills their quota, and its revocation frees it", async () => {
  const brand = await retailer.newPartner({ rights });
  await retailer.admin.do("subscriberAdd", { organizationId: brand.organizationId, channel: "INTENTS" });
  const agency = await below(brand);
  const freelancer = await below(agency);
  const sibling = await below(brand);
  const draft = { title: "A draft", percentOff: 5, currency: "USD", draft: true };
  const { campaign } = await freelancer.do("campaignCreate", draft, "campaign { id }");
  const { subscription } = await freelancer.do("subscriptionAdd", { channel: "INTENTS" }, "subscription { id }");
  for (const [table, id, count] of [
    ["Campaign", campaign.id, 999],
    ["StoredSubscription", subscription.id, 99],
  ])
    await retailer.sql(
      "store",
      `INSERT INTO "${table}" SELECT (jsonb_populate_record(row, jsonb_build_object('id', gen_random_uuid()))).* FROM "${table}" AS row, generate_series(1, ${count}) WHERE id = $1`,
      [id],
    );
  const refusals = async () => [
    await brand.refusal("campaignCreate", draft),
    await brand.refusal("subscriptionAdd", { channel: "INTENTS" }),
  ];
  expect(await refusals()).toEqual(["INVALID_INPUT", "INVALID_INPUT"]);

  const seen = async (holder) =>
    Object.values(
      (
        await holder.send(
          "{ campaigns(first: 1) { nodes { own } } storedSubscriptions(first: 1, below: true) { nodes { own } } }",
        )
      ).data,
    ).flatMap(({ nodes }) => nodes);
  const theirs = [{ own: false }, { own: false }];
  expect([await seen(brand), await seen(agency), await seen(sibling)]).toEqual([theirs, theirs, []]);
  expect(await sibling.refusal("campaignEnd", { campaignId: campaign.id })).toBe("NOT_FOUND");
  await agency.do("campaignEnd", { campaignId: campaign.id });
  await agency.do("subscriptionRemove", { subscriptionId: subscription.id });
  expect([...(await refusals()), ...(await refusals())]).toEqual([
    undefined,
    undefined,
    "INVALID_INPUT",
    "INVALID_INPUT",
  ]);

  await brand.do("grantRevoke", { grantId: agency.grantId });
  expect(await refusals()).toEqual([undefined, undefined]);
  const left = await retailer.sql("store", `SELECT FROM "Campaign" WHERE "organizationId" = $1 AND status = 'DRAFT'`, [
    brand.organizationId,
  ]);
  expect(left).toHaveLength(2);
});
