// One script runs twice. The brand does the same in both worlds, and is owed the same. What differs is who is behind its
// pseudonyms, and what they do beyond its offers. All that any partner then reads must be the same, and so must all that
// the brand's own subgraph is sent.
import { randomUUID } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { DELEGABLE_RIGHTS } from "../../domain/grants/grant.ts";
import { DAY, HOUR, MINUTE } from "../../platform/runtime/clock.ts";
import { backgroundWorkDone } from "../support/background-work.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { ACCESS, useOutsideHost } from "../support/outside-subgraph.ts";
import { PARTNER_FIELDS, PARTNER_OPERATIONS, partnerOperation } from "../support/partner-operations.ts";
import { ANSWERING, Retailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { usd } from "../support/shopper.ts";

const endpoint = useEndpoint();
const outsideHost = useOutsideHost();
/** The morning of next Wednesday in the western store. The clocks of both worlds stand still, and move alike. */
const START = (Math.floor(Date.now() / (7 * DAY)) + 2) * 7 * DAY - DAY + 18 * HOUR;
const dayOf = (time) => new Date(time).toISOString().slice(0, 10);
const SPEAKER = "4000000000013";
const CAMERA = "4000000000020";
const CLAIM_CODE = "ABCDEFGHJKMNPQRSTVWX";

const BRAND_SUBGRAPH = [
  `type Product @key(fields: "gtin") { gtin: ID! acmeYears: Int } type Query { acmeNews: String }`,
  { Product: { acmeYears: () => 5 }, Query: { acmeNews: () => "News" } },
];
/** It would tell a partner exactly who the shopper is, under a category that the shoppers do share. */
const RETAILER_SUBGRAPH = [
  `${ACCESS} type Shopper @key(fields: "id") { id: ID! account: ID @needToKnow(category: SEGMENT) }`,
  { Shopper: { account: ({ id }) => id } },
];
const WITH_BRAND_FIELDS = "product { acmeYears }";

const WORLDS = {
  /** She is matched with the brand's records, shares with a rival, and buys what she never scanned. */
  "one person": {
    behind: [0, 0, 0],
    async elsewhere([first], { retailer, floor }) {
      await first.do("consentSet", { purpose: "IDENTIFICATION", categories: ["PERSONAL_DATA"], granted: true });
      await first.do("identityClaim", { code: CLAIM_CODE });
      const audience = {
        organizationId: (await retailer.rival.get("{ viewer { organization { id } } }")).organization.id,
      };
      await first.do("consentSet", { purpose: "OFFERS", categories: ["EMAIL"], granted: true, audience });
      await floor.settle({ [CAMERA]: 1, [retailer.products.rivalTv]: 1 }, { shopperCode: await first.code() });
      await first.scan(retailer.products.rivalTv, WITH_BRAND_FIELDS);
      await first.get(`{ product(barcode: "${CAMERA}") { acmeYears } }`);
    },
    async later() {},
  },
  "three people": {
    behind: [0, 1, 2],
    async elsewhere([, , third]) {
      await third.leave();
    },
    later: ([, second]) => second.do("dataErase", { confirmation: "ERASE" }),
  },
};

/** Random ids, keys and sealed values are numbered as they first appear, so it still shows which are equal. */
function withoutRandomIds(transcript) {
  const names = new Map();
  const numbered = (id) => names.get(id) ?? names.set(id, `<${names.size}>`).get(id);
  const RANDOM = /(?<![\w-])(?=[\w-]*[a-z])(?=[\w-]*[A-Z\d])[\w-]{32,}/g;
  const renamed = (_, value) =>
    typeof value === "string" ? value.replace(/^whsec_.*/, numbered).replace(RANDOM, numbered) : value;
  return JSON.parse(JSON.stringify(transcript, renamed));
}

/** Gives both worlds the same noisy figures. Whatever still differs has not come through them. */
async function sameNoise(retailer) {
  await retailer.sql(
    "store",
    `UPDATE "PartnerCell" SET count = 1 WHERE variance > 0; UPDATE "PartnerTotal" SET count = 1 WHERE variance > 0;
     UPDATE "UpliftArm" SET shoppers = 300, buyers = 30, spend = 90000, "spendSquared" = 400000000 WHERE published`,
  );
}

async function transcriptOf(world) {
  let now = START;
  const retailer = new Retailer({ outboundHosts: `${endpoint},${outsideHost}`, schemaSwitchSeconds: 0 });
  retailer.clock = () => new Date(now);
  onTestFinished(() => retailer.dispose());
  await retailer.start();
  await backgroundWorkDone(retailer);
  const floor = shopFloor(retailer);
  const transcript = [];
  const tick = () => (now += 1000);

  async function call(caller, name, given, label = name) {
    const { query, variables } = partnerOperation(name);
    const { data, errors } = await caller.send(query, variables(given));
    expect(errors?.map(({ extensions }) => extensions.code) ?? [], `${name}: ${errors?.[0].message}`).toSatisfy(
      (codes) => codes.every((code) => !/INTERNAL|GRAPHQL|BAD_USER|LIMIT_EXCEEDED/.test(code)),
    );
    transcript.push([label, { data, errors: errors?.map(({ message }) => message) }]);
    return data?.[name];
  }

  await floor.product(9900, { barcode: SPEAKER, name: "Speaker" });
  await floor.product(44_900, { barcode: CAMERA, name: "Camera" });
  const products = [retailer.products.plainTv, retailer.products.printer, SPEAKER];
  const startsAt = new Date(START - DAY);
  const brand = await retailer.newPartner({ like: retailer.partner, rights: DELEGABLE_RIGHTS, startsAt });
  function holderWith(terms) {
    tick();
    return retailer.delegate(brand, { expiresAt: new Date(START + 60 * DAY), ...terms });
  }
  const agency = await holderWith({ rights: DELEGABLE_RIGHTS, inHouse: true });
  const singles = [];
  for (const _ of products) singles.push(await holderWith({ rights: ANSWERING, inHouse: true }));

  const brandServer = await outsideHost.at(randomUUID()).serve(...BRAND_SUBGRAPH);
  const retailerServer = await outsideHost.at(randomUUID()).serve(...RETAILER_SUBGRAPH);
  await Object.assign(brandServer, { name: "acme" }).join(brand, retailer.admin);
  await Object.assign(retailerServer, { name: "accounts" }).join(retailer.admin, retailer.admin);
  await backgroundWorkDone(retailer);

  await call(brand, "peopleImport", {
    rows: [{ id: "1", values: { lastName: "Venn" }, releasedTo: ["chain"], claimCode: CLAIM_CODE }],
  });
  await call(brand, "registrationsImport", { rows: [{ person: "1", barcode: CAMERA, registeredOn: dayOf(START) }] });
  await call(brand, "identificationSystemSave", { properties: ["lastName"], source: "HOSTED" });
  const copied = async () =>
    (await brand.get("{ identificationSystems { id copiedAt } }")).find(({ id }) => id === brand.organizationId);
  await expect.poll(copied).toMatchObject({ copiedAt: retailer.clock().toISOString() });
  const { agent } = await call(brand, "walletAgentSave", { name: "News", description: "News", needs: [":likes"] });
  const { subscription } = await call(brand, "subscriptionAdd", { channel: "INTENTS" });
  const path = `/${randomUUID()}`;
  await brand.do("webhookAdd", { url: `http://${endpoint.host}${path}` });
  const campaignIds = [];
  for (const rule of [
    {
      coversAll: true,
      maxValue: usd(5000),
      controlPercent: 50,
      budgets: [
        { per: "DAY", count: 9 },
        { per: "STORE", count: 9 },
      ],
    },
    { perShopper: { count: 1 }, controlPercent: 1, conditions: { stock: "IN_STOCK" } },
  ])
    campaignIds.push(
      (await call(agency, "campaignCreate", { title: "A tenth off", percentOff: 10, currency: "USD", ...rule }))
        .campaign.id,
    );

  const delivered = () => retailer.sql("store", `SELECT FROM "WebhookDelivery" WHERE state = 'DELIVERED'`);
  const people = [];
  for (const _ of products) people.push(await retailer.visitor({ shares: ["SEGMENT"] }));
  const { query } = partnerOperation("intents");
  const holders = [brand, agency, ...singles];
  const feeds = [];
  for (const holder of holders) feeds.push(holder.subscribe(query, { after: await call(holder, "intentCursor") }));
  const outsideFields = await brand.intents(`${WITH_BRAND_FIELDS} shopper { segment account }`);
  const pseudonyms = [];
  const offerIds = [];
  const codes = [];
  for (const [at, barcode] of products.entries()) {
    const person = people[world.behind[at]];
    tick();
    await person.scan(barcode, WITH_BRAND_FIELDS);
    transcript.push(["outside fields", await outsideFields.next()]);
    // A live field shows that somebody asks, but not who.
    await person.get("{ acmeNews }");
    const events = await Promise.all(feeds.map((feed) => feed.next()));
    transcript.push(["intents", events]);
    // A delivery shows its time, so it is made before the clock moves on.
    await expect.poll(delivered).toHaveLength(at + 1);
    pseudonyms.push(events[0]);
    const direct = (holder, amount) => {
      const { pseudonym } = events[holders.indexOf(holder)];
      return call(holder, "offerPublish", {
        pseudonym,
        title: `Offer ${at}`,
        amountOff: usd(amount),
        idempotencyKey: `key ${at}`,
      });
    };
    const { offer } = await direct(brand, 500);
    offerIds.push(offer.id);
    await direct(singles[at], 100);
    for (const campaignId of campaignIds) {
      await call(agency, "intentCursor");
      await call(agency, "campaignOfferPublish", { pseudonym: events[1].pseudonym, campaignId });
      await call(agency, "intentCursor");
    }
    codes.push(await person.accept(offer.id));
    // Only the first person looks at the others.
    if (person === people[0])
      for (const { id } of (await person.get("{ currentVisit { offers { id } } }")).offers)
        await person.do("offerView", { offerId: id });
  }
  await floor.settle({ [products[0]]: 1 }, { offerCodes: [codes[0]] });
  await world.elsewhere(people, { retailer, floor });
  const posted = () => endpoint.received.filter((request) => request.path === path).map(({ body }) => JSON.parse(body));
  transcript.push(["webhook", posted()]);

  const period = { from: dayOf(START - DAY), to: dayOf(START + 30 * DAY) };
  const given = {
    ...period,
    subscriptionId: subscription.id,
    agentId: agent.id,
    campaignId: campaignIds[0],
    barcode: SPEAKER,
  };
  const EACH = {
    funnel: ["DAY", "STORE", "REGION", "CAMPAIGN", "PRODUCT", "SEGMENT"].map((by) => ({ by })),
    offer: offerIds.map((id) => ({ id })),
    campaign: campaignIds.map((id) => ({ id })),
    profile: pseudonyms,
    intentEvent: pseudonyms,
    intentCampaigns: pseudonyms,
    subgraph: [{ name: "acme" }],
    auditConsistencyProof: [{ from: 0, to: 0 }],
  };
  const STATISTICS = ["funnel", "scannedNotBought", "offerTotals", "offerOutcomes", "campaigns", "statement"];

  async function readAll(when, kind = "query") {
    await backgroundWorkDone(retailer);
    const [main, ...others] = await Promise.all(holders.map((holder) => retailer.holder(holder.chain, holder.key)));
    for (const { name, rule } of PARTNER_OPERATIONS.filter((operation) => operation.kind === kind)) {
      // All that this one gives is noise. curious-brand.test.ts looks at it.
      if (name === "auditCheckpoint") continue;
      const callers = { main };
      if (STATISTICS.includes(name)) Object.assign(callers, others);
      if (rule.any?.includes("WORK_PERFORM")) callers.agent = retailer.agent;
      if (rule.any?.includes("WORK_MANAGE")) callers.callCentre = retailer.callCentre;
      if (rule.any?.includes("MEMBERS_MANAGE")) callers.society = retailer.society;
      for (const [who, caller] of Object.entries(callers))
        for (const more of (who === "main" && EACH[name]) || [{}])
          await call(caller, name, kind === "query" ? { ...given, ...more } : {}, `${when}: ${name} by ${who}`);
    }
  }
  async function travel(time, kind) {
    await retailer.stop();
    now += time;
    await retailer.start();
    await backgroundWorkDone(retailer);
    const last = dayOf(START + (kind === "COUNTS" ? 0 : 4 * DAY));
    await expect
      .poll(() => retailer.sql("store", `SELECT FROM "Publication" WHERE kind = $1 AND day = $2`, [kind, last]))
      .toHaveLength(1);
    const through = dayOf(now - DAY);
    await expect
      .poll(() => retailer.admin.get("{ partnerStatistics { publishedThrough } }"))
      .toEqual({ publishedThrough: through });
    // The webhook has a worker of its own, which has to notice that it was stopped for longer than events are kept.
    if (time > 7 * DAY)
      await expect.poll(() => retailer.sql("store", `SELECT FROM "Webhook" WHERE problem IS NOT NULL`)).toHaveLength(1);
    await sameNoise(retailer);
  }

  await readAll("the same day");
  now += MINUTE;
  await world.later(people);
  await readAll("a minute later");
  await travel(DAY, "COUNTS");
  await readAll("the next day");
  await travel(14 * DAY, "UPLIFT");
  await readAll("two weeks later");
  await readAll("at last", "mutation");
  transcript.push(["the brand's subgraph", brandServer.received]);
  return withoutRandomIds(transcript);
}

test("the operations select every field that a partner can reach", () => {
  const asked = new Set(PARTNER_OPERATIONS.flatMap((operation) => [...operation.asked]));
  expect(PARTNER_FIELDS.size).toBeGreaterThan(800);
  expect([...PARTNER_FIELDS.keys()].filter((name) => !asked.has(name))).toEqual([]);
});

test("partners read the same whoever is behind the pseudonyms, and whatever else they do", async () => {
  const [one, three] = await Promise.all(Object.values(WORLDS).map(transcriptOf));
  for (const [at, entry] of one.entries()) expect(three[at]).toEqual(entry);
  expect(three).toHaveLength(one.length);

  // The script did get as far as figures, money and uplift.
  const read = (label) => Object.values(one.find(([each]) => each === label)[1].data)[0];
  expect(read("the next day: funnel by main").total).toMatchObject({ scans: 3, issued: 12, cost: [usd(500)] });
  expect(read("two weeks later: campaign by main").uplift.purchaseRate).not.toBeNull();
  const entry = (label) => one.find(([each]) => each === label)[1];
  expect(entry("outside fields")).toMatchObject({ product: { acmeYears: 5 }, shopper: { account: null } });
  expect(entry("the brand's subgraph").filter(({ body }) => body.includes("acmeNews"))).toHaveLength(3);
}, 240_000);
