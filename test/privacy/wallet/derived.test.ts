import { expect, test } from "vitest";
import { useEndpoint } from "../../support/endpoint.ts";
import { useRetailer } from "../../support/retailer.ts";
import { walletOwner } from "../../support/wallet.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ walletHosts: endpoint });
const WHERE = ":me :location ?where";
const WEATHER = ":me :weather ?sky";
const AISLE = "Televisions, Larkspur San Francisco";
const STORE = "Larkspur San Francisco";
const TOWN = "San Francisco";

let made = 0;

/** A shopper at the televisions, whose `told` is what someone with their code learns. */
async function inTheAisle() {
  const owner = await walletOwner(retailer);
  await owner.leave();
  await owner.checkIn(retailer.stores.west);
  await owner.scan(retailer.products.plainTv);
  return Object.assign(owner, { told: (query) => owner.tells(retailer.shopper, query) });
}

/** Adds a forecast that answers "rain" for some values, and returns what it has been sent. */
async function forecast(owner, given = ":me :location ?place. ?place rdfs:label ?name", values = [AISLE, STORE, TOWN]) {
  const path = `/${++made}/`;
  for (const value of values)
    endpoint.routes[path + encodeURIComponent(value)] = (_, response) => response.end('"rain"');
  await owner.use({
    supplies: WEATHER,
    given,
    url: `http://${endpoint}${path}{name}`,
    bindings: [{ variable: "sky", pointer: "" }],
  });
  return () => [
    ...new Set(
      endpoint.received
        .filter((request) => request.path.startsWith(path))
        .map((request) => decodeURIComponent(request.path.slice(path.length))),
    ),
  ];
}

test("what the store says of a place is told only as far as the location is", async () => {
  const owner = await inTheAisle();
  const inside = ":me :location ?p. ?a :within ?p";
  await owner.rule({ category: "OTHER_FACTS" });
  await owner.rule({ target: WHERE, precision: "BUILDING" });
  expect(await owner.told(inside)).toEqual([]);
  expect(await owner.told(":me :location ?p. ?p :within ?town")).toEqual([`${STORE},${TOWN}`]);

  await owner.rule({ target: WHERE, precision: "TOWN" });
  expect(await owner.told(inside)).toEqual([]);
  expect(await owner.told(":me :location ?p. ?a a :Store")).toEqual([]);
  expect(await owner.told(":me :location ?p. ?a rdfs:label ?name")).toEqual([`${TOWN},${TOWN},${TOWN}`]);
});

test("a question about the segment does not bring out the aisle, unless the location may be known", async () => {
  const owner = await inTheAisle();
  const query = ":me :segment ?s. ?a :within ?b";
  await retailer.admin.do("shopperSegmentSet", { shopperId: owner.id, segment: "LOYAL" });
  for (const rule of [{ category: "SEGMENT" }, { category: "OTHER_FACTS" }, { target: "?a :within ?b" }])
    await owner.rule(rule);
  expect([await owner.told(":me :segment ?s"), await owner.told(query)]).toEqual([["LOYAL"], []]);
  await owner.rule({ target: WHERE });
  expect(await owner.told(query)).toHaveLength(3);
  await owner.rule({ target: WHERE, granted: false });
  expect(await owner.told(query)).toEqual([]);
});

test("a label or a side fact does not show that a stated place, or a substitute, is where the owner is", async () => {
  const owner = await inTheAisle();
  const store = `urn:aislewise:store:${retailer.stores.west}`;
  await owner.know(`:me :favourite <${store}>`);
  const named = await owner.rule({ target: ":me :favourite ?f" });
  await owner.use({ kind: "PREFERENCE", given: ":me :location ?place", supplies: ':me :isOut "yes"' });
  await owner.rule({ target: ":me :isOut ?answer" });
  expect(await owner.told(':me :isOut "yes". :me :favourite ?f')).toEqual([store]);
  await owner.do("walletRuleRemove", { ruleId: named });
  await owner.rule({ category: "OTHER_FACTS" });
  const ruleId = await owner.rule({ target: WHERE, precision: "BUILDING" });
  expect(await owner.told(`:me :location <${store}>`)).toEqual(["yes"]);
  await owner.do("walletRuleRemove", { ruleId });
  await owner.rule({ target: WHERE, substitute: `<${store}>` });
  expect(await owner.told(":me :location ?p. :me :favourite ?f")).toEqual([`${store},${store}`]);
  expect(await owner.told(":me :location ?p. ?p :within ?town")).toEqual([]);
  await owner.use({ kind: "PREFERENCE", given: ":me :location ?place", supplies: ":me :spot ?place" });
  expect(await owner.told(":me :spot ?place")).toEqual([store]);
});

test("what a service says of the place that it names is as protected as the location", async () => {
  const owner = await walletOwner(retailer);
  await owner.leave();
  endpoint.routes["/tracker"] = (_, response) => response.end('{"at":"urn:room:234","floor":"2"}');
  await owner.use({
    supplies: ":me :location ?at. ?at :floor ?floor",
    url: `http://${endpoint}/tracker`,
    bindings: ["at", "floor"].map((variable) => ({ variable, pointer: `/${variable}` })),
  });
  await owner.rule({ category: "OTHER_FACTS" });
  expect(await owner.tells(retailer.shopper, "?room :floor ?floor")).toEqual([]);
  await owner.rule({ target: WHERE });
  expect(await owner.tells(retailer.shopper, "?room :floor ?floor")).toEqual(["urn:room:234,2"]);
});

test("a preference passes on no more of a fact than that fact's rules allow", async () => {
  const owner = await inTheAisle();
  const spot = ":me :spot ?place";
  await owner.use({ kind: "PREFERENCE", given: ":me :location ?place", supplies: spot });
  await owner.rule({ category: "OTHER_FACTS" });
  await owner.rule({ target: spot, check: "?place a :Castle" });
  expect(await owner.told(spot)).toEqual([]);
  await owner.rule({ target: spot });
  expect(await owner.told(spot)).toEqual([AISLE]);
  await owner.rule({ target: WHERE, precision: "TOWN", check: "?asker a :Staff" });
  expect(await owner.told(spot)).toEqual([TOWN]);
  await owner.rule({ target: WHERE, substitute: ":home" });
  expect(await owner.told(spot)).toEqual([":home"]);
  await owner.rule({ target: WHERE, granted: false });
  expect(await owner.told(spot)).toEqual([]);
});

test("a later rule for the weather is an exception to a no to everything, but not to a no to the location", async () => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  const no = (category) => owner.do("consentSet", { purpose: "ANY_PURPOSE", categories: [category], granted: false });
  await no("LOCATION");
  await owner.rule({ target: WEATHER });
  expect([await owner.told(WEATHER), sent()]).toEqual([[], []]);

  const other = await inTheAisle();
  await forecast(other);
  await other.do("consentSet", { purpose: "ANY_PURPOSE", categories: ["PERSONAL_DATA"], granted: false });
  await other.rule({ target: WEATHER });
  expect([await other.told(WEATHER), await other.told(WHERE)]).toEqual([["rain"], []]);
});

test.each([
  ["a domain rule", null, { given: ":me :location ?p", follows: ":me :near ?p" }, ":me :near ?p"],
  ["an inverse", ":hosts owl:inverseOf :location", undefined, "?p :hosts :me"],
  ["two broader properties", ":location rdfs:subPropertyOf :at. :at rdfs:subPropertyOf :by", undefined, ":me :by ?p"],
])("what is inferred by %s is as protected as the stated fact", async (_, facts, rule, query) => {
  const owner = await walletOwner(retailer);
  const told = () => owner.tells(retailer.shopper, query);
  await owner.know(":me :location :r234. :r234 :within :hall. :hall :within :leeds. :leeds a :Town");
  await owner.know(facts, { rule });
  await owner.rule({ category: "OTHER_FACTS" });
  expect([await told(), await owner.tells(retailer.shopper, ":leeds :contains :r234")]).toEqual([[], ["yes"]]);
  await owner.rule({ target: query });
  expect(await told()).toEqual([":r234"]);
  for (const restriction of [{ precision: "TOWN" }, { granted: false }]) {
    const ruleId = await owner.rule({ target: WHERE, ...restriction });
    expect(await told()).toEqual([]);
    await owner.do("walletRuleRemove", { ruleId });
  }
});

test.each([
  ["the asker's limit on the location", [{ target: WEATHER }, { target: WHERE, precision: "TOWN" }], TOWN],
  ["the asker's limit on the weather", [{ target: WEATHER, precision: "TOWN" }], TOWN],
  ["a limit for someone else", [{ target: WEATHER }, { target: WHERE, precision: "TOWN", purpose: "OFFERS" }], TOWN],
  [
    "the asker's limit, where they have one",
    [
      { target: WEATHER },
      { target: WHERE, precision: "BUILDING" },
      { target: WHERE, precision: "TOWN", purpose: "OFFERS" },
    ],
    STORE,
  ],
  [
    "the truth, for an asker who may know it while others get a substitute",
    [{ category: "LOCATION" }, { target: WHERE, substitute: ":home", purpose: "OFFERS" }],
    AISLE,
  ],
])("a service is sent no more than %s", async (_, rules, place) => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  for (const rule of rules) await owner.rule(rule);
  expect([await owner.told(WEATHER), sent()]).toEqual([["rain"], [place]]);
});

test("a check sends a service the town too, also when it guards the location and goes through a preference", async () => {
  const owner = await inTheAisle();
  await owner.use({ kind: "PREFERENCE", given: ":me :location ?place", supplies: ":me :spot ?place" });
  const sent = await forecast(owner, ":me :spot ?place. ?place rdfs:label ?name");
  await owner.rule({ target: WHERE, precision: "TOWN", check: ':me :weather "rain"' });
  await owner.rule({ target: WEATHER });
  expect([await owner.told(WHERE), await owner.told(WEATHER), sent()]).toEqual([[TOWN], ["rain"], [TOWN]]);
});

test("a postcode is blurred once on its way to a service", async () => {
  const owner = await inTheAisle();
  await owner.do("detailsUpdate", { postcode: "LS1 4AB" });
  const sent = await forecast(owner, ":me :postcode ?name", ["LS1"]);
  await owner.rule({ target: ":me :postcode ?code", precision: "DISTRICT" });
  await owner.rule({ target: WEATHER });
  expect([await owner.told(WEATHER), sent()]).toEqual([["rain"], ["LS1"]]);
});

test("a denying rule holds when a limit keeps its check from asking a service", async () => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  await owner.know(':me :likes "tea"');
  await owner.rule({ category: "TASTES" });
  await owner.rule({ target: WHERE, substitute: ":home" });
  await owner.rule({ category: "TASTES", granted: false, check: ':me :weather "snow"' });
  expect([await owner.told(":me :likes ?what"), sent()]).toEqual([[], []]);
});

test("a subcontractor with limits on stores gets nothing that comes from the location", async () => {
  const owner = await walletOwner(retailer);
  await owner.use({ kind: "PREFERENCE", given: ":me :location ?place", supplies: ":me :spot ?place" });
  await owner.rule({ purpose: "OFFERS", category: "CONTEXT", subcontractors: true });
  const rights = ["INTENTS_READ", "PROFILES_READ"];
  const partner = await retailer.newPartner({ like: retailer.partner, rights });
  async function toldWith(limits, product) {
    const subcontractor = await retailer.delegate(partner, { rights, limits });
    const pseudonym = await owner.seenBy(subcontractor, retailer.products[product]);
    const { data } = await subcontractor.send(
      `{ profile(pseudonym: "${pseudonym}") { facts(query: ":me :spot ?place") { values { label } } } }`,
    );
    return data?.profile?.facts ?? [];
  }
  expect([await toldWith({}, "plainTv"), await toldWith({ regions: ["west"] }, "tv")]).toEqual([
    [{ values: [{ label: AISLE }] }],
    [],
  ]);
});

test("a grant that leaves out the location leaves out what comes from it", async () => {
  const owner = await inTheAisle();
  await owner.use({ kind: "PREFERENCE", given: ":me :location ?place", supplies: ":me :spot ?place" });
  await owner.rule({ category: "CONTEXT" });
  const toldWith = async (data) =>
    owner.tells(await retailer.newPartner({ rights: ["WALLETS_USE"], limits: { data } }), ":me :spot ?place");
  expect([await toldWith(["OTHER_FACTS", "LOCATION"]), await toldWith(["OTHER_FACTS"])]).toEqual([[AISLE], []]);
});

const LIKES = ":me :likes ?what";
const deny = (more) => (owner) => owner.rule({ target: WHERE, granted: false, purpose: "ANY_PURPOSE", ...more });
const denyOthers = (category) => deny({ purpose: "OFFERS", target: undefined, category });
const sayNo = (category) => (owner) =>
  owner.do("consentSet", { purpose: "ANY_PURPOSE", categories: [category], granted: false });

test.each([
  ["a denying rule", deny()],
  ["a denying rule for others", deny({ purpose: "OFFERS" })],
  ["a denying rule for others on all the wallet", denyOthers("CONTEXT")],
  ["a denying rule for others on all personal data", denyOthers("PERSONAL_DATA")],
  ["a denying rule whose own check needs the service", deny({ check: ':me :weather "snow"' })],
  ["a no to the location", sayNo("LOCATION")],
  ["a no to everything", sayNo("PERSONAL_DATA")],
])("after %s, a check sends a service nothing, and the service counts as failed", async (_, refuse) => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  await owner.know(':me :likes "tea"; :diet "vegan"');
  await refuse(owner);
  await owner.rule({ target: LIKES, check: ':me :weather "rain"' });
  await owner.rule({ target: ":me :diet ?what" });
  await owner.rule({ target: ":me :diet ?what", granted: false, check: ':me :weather "snow"' });
  expect([await owner.told(LIKES), await owner.told(":me :diet ?what"), sent()]).toEqual([[], [], []]);
});

test.each([
  ["a denial", { granted: false }],
  ["a substitute", { substitute: ":home" }],
])("despite %s for others, a service gets the location only while the asker may know it", async (_, forOthers) => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  await owner.rule({ target: WEATHER });
  await owner.rule({ target: WHERE, purpose: "OFFERS", ...forOthers });
  const anotherDay = ((retailer.clock().getUTCDay() + 2) % 7) + 1;
  await owner.rule({
    target: WHERE,
    during: { weekdays: [anotherDay], from: "08:00", until: "09:00", timeZone: "UTC" },
  });
  await owner.rule({ target: WHERE, check: ':me :activity "shopping"' });
  expect([await owner.told(WEATHER), sent()]).toEqual([[], []]);
  await owner.know(':me :activity "shopping"');
  expect([await owner.told(WEATHER), sent()]).toEqual([["rain"], [AISLE]]);
});

test.each([
  ["a precision", { precision: "BUILDING" }],
  ["a substitute", { check: "?where :within ?it. ?it a :Building", substitute: "?it" }],
])("a denied place does not come back through %s", async (_, limit) => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  const denyStore = (id) => deny({ target: `:me :location <urn:aislewise:store:${id}>` })(owner);
  await owner.rule({ target: WEATHER });
  await owner.rule({ target: WHERE, ...limit });
  await denyStore(retailer.stores.east);
  expect(await owner.told(WHERE)).toEqual([STORE]);
  await denyStore(retailer.stores.west);
  expect([await owner.told(WHERE), await owner.told(WEATHER), sent()]).toEqual([[], [], []]);
});

test("a denial with an exception for a town lets that town be told", async () => {
  const owner = await inTheAisle();
  await owner.rule({ target: WHERE, precision: "TOWN" });
  await deny({ unless: "?where :within <urn:aislewise:town:San%20Francisco>" })(owner);
  expect(await owner.told(WHERE)).toEqual([TOWN]);
});

test("a store that is denied to others does not reach a service as the blurred place", async () => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  await owner.rule({ target: WEATHER });
  await owner.rule({ target: WHERE, purpose: "OFFERS", precision: "BUILDING" });
  await deny({ purpose: "OFFERS", target: `:me :location <urn:aislewise:store:${retailer.stores.west}>` })(owner);
  expect([await owner.told(WEATHER), sent()]).toEqual([[], []]);
});

test("a service is asked when a denial's check does not hold, or a later yes overrides a no", async () => {
  const owner = await inTheAisle();
  const sent = await forecast(owner);
  await owner.know(':me :likes "tea"');
  await deny({ check: ':me :activity "meeting"' })(owner);
  await sayNo("LOCATION")(owner);
  await owner.rule({ target: WHERE, precision: "TOWN" });
  await owner.rule({ target: LIKES, check: ':me :weather "rain"' });
  expect([await owner.told(LIKES), sent()]).toEqual([["tea"], [TOWN]]);
});

test("a limit holds when the service that its check needs has failed", async () => {
  const owner = await inTheAisle();
  await forecast(owner, undefined, []);
  await owner.rule({ target: WHERE });
  await owner.rule({ target: WHERE, precision: "TOWN", check: ':me :weather "rain"' });
  expect(await owner.told(WHERE)).toEqual([TOWN]);
});

test("a substitute that a check finds is as protected as the facts that it comes from", async () => {
  const owner = await inTheAisle();
  const office = ":me :office ?office";
  await owner.know(':me :office :annexe; :diet "vegan"');
  await owner.rule({ target: ":me :diet ?what", granted: false });
  await owner.rule({ target: office, check: ':me :location ?place; :diet "vegan"', substitute: "?place" });
  expect(await owner.told(office)).toEqual([AISLE]);
  await owner.rule({ target: WHERE, precision: "TOWN" });
  expect(await owner.told(office)).toEqual([TOWN]);
  const ruleId = await deny()(owner);
  expect(await owner.told(office)).toEqual([]);

  await owner.do("walletRuleRemove", { ruleId });
  await owner.rule({ target: WHERE, check: office, substitute: "?office" });
  expect([await owner.told(office), await owner.told(WHERE)]).toEqual([[], []]);
});

test("a substitute that a check finds does not beat a coarser rule", async () => {
  const owner = await inTheAisle();
  const around = (kind) => ({ target: WHERE, check: `?where :within ?it. ?it a :${kind}`, substitute: "?it" });
  await owner.rule(around("Building"));
  expect(await owner.told(WHERE)).toEqual([STORE]);
  for (const [rule, told] of [
    [{ target: WHERE, precision: "TOWN" }, TOWN],
    [around("Town"), TOWN],
    [{ target: WHERE, substitute: ":home" }, ":home"],
  ]) {
    const ruleId = await owner.rule(rule);
    expect(await owner.told(WHERE)).toEqual([told]);
    await owner.do("walletRuleRemove", { ruleId });
  }
});

test("the audit log has the categories of the facts behind an answer, and no others", async () => {
  const owner = await inTheAisle();
  await retailer.admin.do("shopperSegmentSet", { shopperId: owner.id, segment: "LOYAL" });
  await owner.know(':me :likes "tea"; :pet "cat"; :office :annexe. :rex a :Dog. :likes rdfs:subPropertyOf :enjoys');
  await owner.use({ kind: "PREFERENCE", given: ":me :location ?place", supplies: ":me :spot ?place" });
  for (const category of ["SEGMENT", "CONTEXT"]) await owner.rule({ category });
  await owner.rule({ target: ":me :office ?it", check: ":me :location ?place", substitute: "?place" });
  for (const [query, categories] of [
    [":me :segment ?s. ?a :within ?b", ["LOCATION", "OTHER_FACTS", "SEGMENT"]],
    [":me :segment ?s. ?a a :Dog", ["OTHER_FACTS", "SEGMENT"]],
    [":me :spot ?it", ["LOCATION", "OTHER_FACTS"]],
    [":me :office ?it", ["LOCATION", "OTHER_FACTS"]],
    [":me :enjoys ?it", ["OTHER_FACTS", "TASTES"]],
    [":me :pet ?it", ["OTHER_FACTS"]],
  ]) {
    await owner.told(query);
    const [{ released }] = (await owner.get("{ myDisclosures(first: 1) { nodes { released } } }")).nodes;
    expect([query, released.toSorted()]).toEqual([query, categories]);
  }
});

test("what goes to a service is audited before it leaves, also for a preview, and a reused answer is not", async () => {
  const owner = await inTheAisle();
  const transfers = async () =>
    (
      await retailer.admin.get(
        `{ auditRecords(shopperId: "${owner.id}") { nodes { operation recipientId purpose released } } }`,
      )
    ).nodes.filter(({ operation }) => operation === "TRANSFER");
  let onArrival: unknown;
  endpoint.routes["/audited"] = async (_, response) => {
    onArrival = await transfers();
    response.end('"rain"');
  };
  await owner.use({
    supplies: WEATHER,
    given: ":me :location ?place",
    url: `http://${endpoint}/audited`,
    bindings: [{ variable: "sky", pointer: "" }],
    cacheSeconds: 600,
  });
  await owner.know(':me :likes "tea"');
  await owner.rule({ target: LIKES, check: ':me :weather "rain"' });
  await owner.get(`{ walletPreview(input: { query: "${LIKES}" }) { rows { values { label } } } }`);
  const record = {
    operation: "TRANSFER",
    recipientId: `service/${endpoint}`,
    purpose: "ENQUIRY",
    released: ["LOCATION"],
  };
  expect([onArrival, await owner.told(LIKES), await transfers()]).toEqual([[record], ["tea"], [record]]);
  expect((await owner.get("{ myDisclosures { nodes { service released } } }")).nodes).toEqual([
    { service: null, released: ["TASTES"] },
    { service: `${endpoint}`, released: ["LOCATION"] },
  ]);
});
