import { expect, test } from "vitest";
import { Vault } from "../../../platform/crypto/vault.ts";
import { DAY, HOUR } from "../../../platform/runtime/clock.ts";
import { useEndpoint } from "../../support/endpoint.ts";
import { useRetailer } from "../../support/retailer.ts";
import { ask, calendarOf, goingOn, walletOwner } from "../../support/wallet.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ walletHosts: endpoint });
const answering = (path, json) => (endpoint.routes[path] = (_, response) => response.end(JSON.stringify(json)));
const WHERE = ":me :location ?where";

const CAMPUS = `<?xml version="1.0"?><!DOCTYPE rdf:RDF [<!ENTITY w "https://specs.aislewise.example/wallet#">]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" xmlns="https://specs.aislewise.example/wallet#">
  <Campus rdf:about="&w;cmu" rdfs:label="The campus"><within><Town rdf:about="&w;pittsburgh" rdfs:label="Pittsburgh"/></within>
    <contains><Building rdf:about="&w;smith" rdfs:label="Smith Hall"><contains><Room rdf:about="&w;r234" rdfs:label="Room 234"/></contains></Building></contains>
  </Campus>
  <Building rdf:about="&w;home" rdfs:label="Home"><within rdf:resource="&w;pittsburgh"/></Building>
</rdf:RDF>`;

let made = 0;

/** With the service rule of Fig. 6, which finds whatever has an IP address. */
async function onCampus() {
  const owner = await walletOwner(retailer);
  await owner.leave();
  const ip = `10.0.0.${++made}`;
  await owner.know(`:me :ip "${ip}"`, { document: CAMPUS });
  await owner.use({
    label: "the tracker",
    supplies: "?entity :location ?location",
    given: "?entity :ip ?ip",
    url: `http://${endpoint}/where?ip={ip}`,
    bindings: [{ variable: "location", pointer: "/at/0" }],
  });
  const path = `/where?ip=${ip}`;
  answering(path, { at: ["Room 234"] });
  return Object.assign(owner, {
    path,
    calls: () => endpoint.received.filter((request) => request.path === path).length,
  });
}

const hours = (from, until) => ({
  weekdays: [1, 2, 3, 4, 5, 6, 7],
  timeZone: "UTC",
  ...Object.fromEntries(
    Object.entries({ from, until }).map(([end, offset]) => [
      end,
      new Date(retailer.clock().getTime() + offset * HOUR).toISOString().slice(11, 16),
    ]),
  ),
});

test("the paper's scenario: a colleague learns the building, only on site and in working hours, and for a stranger nothing is called", async () => {
  const fabien = await onCampus();
  const norman = await walletOwner(retailer);
  const stranger = await walletOwner(retailer);
  const team = await fabien.know(`:lab a :Team; :member :me, ${norman.name}`);
  const rule = { target: WHERE, check: ":me :colleague ?asker. :cmu :contains ?where", precision: "BUILDING" };
  const ruleId = await fabien.rule({ ...rule, during: hours(2, 4) });
  expect([await fabien.tells(norman, WHERE), fabien.calls()]).toEqual([[], 0]);
  const later = await fabien.get(
    "query($input: WalletPreviewInput!) { walletPreview(input: $input) { rows { values { label } } } }",
    { input: { address: norman.address, at: new Date(retailer.clock().getTime() + 3 * HOUR) } },
  );
  expect(later.rows).toEqual([{ values: [{ label: "Smith Hall" }] }]);

  await fabien.do("walletRuleRemove", { ruleId });
  await fabien.rule({ ...rule, during: hours(-1, 1) });
  expect(await fabien.tells(norman, WHERE)).toEqual(["Smith Hall"]);
  expect([...new Set((await fabien.trace()).map(({ step }) => step))]).toEqual([
    "CONTEXT",
    "NEEDS",
    "PRE_CHECK",
    "RESOURCE",
    "POST_CHECK",
    "OBFUSCATION",
    "ANSWER",
  ]);
  expect([
    await fabien.tells(norman, ":me :location :r234"),
    await fabien.tells(norman, ":me :location :smith"),
    await fabien.tells(norman, ":me :ip ?ip"),
  ]).toEqual([[], ["yes"], []]);
  expect((await fabien.get("{ myDisclosures { nodes { purpose released } } }")).nodes).toContainEqual({
    purpose: "ENQUIRY",
    // The tracker finds the place from the IP address.
    released: ["LOCATION", "OTHER_FACTS"],
  });
  expect((await norman.get("{ myWalletTraces { nodes { id } } }")).nodes).toEqual([]);

  const calls = fabien.calls();
  expect([await fabien.tells(stranger, WHERE), await fabien.tells(retailer.partner, WHERE), fabien.calls()]).toEqual([
    [],
    [],
    calls,
  ]);
  expect((await fabien.trace()).at(-1).step).toBe("PRE_CHECK");
  answering(fabien.path, { at: ["Home"] });
  expect(await fabien.tells(norman, WHERE)).toEqual([]);

  answering(fabien.path, { at: ["Room 234"] });
  await fabien.do("walletEntryRemove", { entryId: team });
  expect(await fabien.tells(norman, WHERE)).toEqual([]);
});

test("Fig. 5: others can know only whether the owner is on campus", async () => {
  const owner = await onCampus();
  const asker = await walletOwner(retailer);
  await owner.rule({
    target: ":me :location ?location",
    check: ":cmu :contains ?location",
    unless: `:query :sender ${owner.name}`,
    substitute: ":cmu",
  });
  expect([await owner.tells(asker, WHERE), await owner.tells(owner, WHERE)]).toEqual([["The campus"], []]);
  answering(owner.path, { at: ["Home"] });
  expect(await owner.tells(asker, WHERE)).toEqual([]);
});

test("Fig. 9: a domain rule completes the facts, and what followed goes with what is retracted", async () => {
  const owner = await walletOwner(retailer);
  await owner.know(null, { rule: { given: "?group a :Group; :include ?one, ?other", follows: "?one :peer ?other" } });
  const entryId = await owner.know(":g a :Group; :include :me, :norman");
  await owner.rule({ target: "?a :peer ?b" });
  expect(await owner.tells(retailer.shopper, ":norman :peer :me")).toEqual(["yes"]);
  await owner.do("walletEntryRemove", { entryId });
  expect(await owner.tells(retailer.shopper, "?a :peer ?b")).toEqual([]);
});

test("location falls back from the store to the tracker, and from that to the calendar", async () => {
  const owner = await onCampus();
  endpoint.routes["/feed.ics"] = (_, response) =>
    response.end(calendarOf(goingOn(retailer.clock(), "LOCATION:Smith Hall")));
  await owner.use({ kind: "CALENDAR", url: `http://${endpoint}/feed.ics` });
  await owner.rule({ target: WHERE });
  expect(await owner.tells(retailer.shopper, WHERE)).toEqual(["Room 234"]);
  endpoint.routes[owner.path] = (_, response) => response.writeHead(500).end();
  expect(await owner.tells(retailer.shopper, WHERE)).toEqual(["Smith Hall"]);

  await owner.checkIn(retailer.stores.west);
  await owner.scan(retailer.products.plainTv);
  expect(await owner.tells(retailer.shopper, WHERE)).toEqual(["Televisions, Larkspur San Francisco"]);
  await owner.rule({ target: WHERE, precision: "BUILDING" });
  expect(await owner.tells(retailer.shopper, WHERE)).toEqual(["Larkspur San Francisco"]);
  await owner.rule({ target: WHERE, precision: "TOWN" });
  expect(await owner.tells(retailer.shopper, WHERE)).toEqual(["San Francisco"]);
  await owner.rule({ target: WHERE, granted: false, check: ':me :activity "meeting"' });
  await owner.rule({ target: WHERE });
  expect(await owner.tells(retailer.shopper, WHERE)).toEqual([]);
  // The wallet can no longer tell whether there is a meeting, so the rule that denies still holds.
  endpoint.routes["/feed.ics"] = (_, response) => response.end("gone");
  expect(await owner.tells(retailer.shopper, WHERE)).toEqual([]);
});

test("the weather is chained from the location, comes from the directory on request, and is only as exact as its rule", async () => {
  const owner = await onCampus();
  answering("/sky/Room%20234", { sky: "a draught in room 234" });
  answering("/sky/Pittsburgh", { sky: "rain" });
  const service = {
    label: "the forecast",
    kind: "HTTP",
    tier: "DIRECTORY",
    supplies: ":me :weather ?sky",
    given: ":me :location ?place. ?place rdfs:label ?name",
    url: `http://${endpoint}/sky/{name}`,
    bindings: [{ variable: "sky", pointer: "/sky" }],
  };
  expect(await owner.refusal("walletResourceAdd", service)).toBe("INVALID_INPUT");
  await retailer.admin.do("walletResourceAdd", service);
  await owner.rule({ target: ":me :weather ?sky", precision: "TOWN" });
  expect(await owner.tells(retailer.shopper, ":me :weather ?sky")).toEqual([]);
  await owner.know(":me :uses :directory");
  expect([
    await owner.tells(retailer.shopper, ":me :weather ?sky"),
    await owner.tells(retailer.shopper, WHERE),
  ]).toEqual([["rain"], []]);
});

test("a brand's subscription shows a district, a substitute and null, and follows a rule change at the next event", async () => {
  const shoppers = [await walletOwner(retailer), await walletOwner(retailer), await walletOwner(retailer)];
  for (const shopper of shoppers)
    await shopper.do("detailsUpdate", { postcode: "LS1 4AB", email: "true@example.com", birthDate: "1900-06-01" });
  const [blurred, false_] = shoppers;
  const offers = { purpose: "OFFERS", target: ":me :postcode ?code" };
  await blurred.do("consentSet", { purpose: "OFFERS", categories: ["POSTCODE"], granted: true });
  const ruleId = await blurred.rule({ ...offers, precision: "DISTRICT" });
  await blurred.rule({ purpose: "OFFERS", target: ":me :birthDate ?day", precision: "AGE_RANGE" });
  await false_.rule({ ...offers, substitute: "M1 1AA" });
  await false_.rule({ purpose: "OFFERS", target: ":me :email ?mail", substitute: "me@relay.example" });
  const feed = await retailer.partner.intents(
    `shopper { postcode email birthDate facts(query: ":me :postcode \\"LS1 4AB\\"") { values { label } } }`,
  );
  async function seen(shopper, product = "plainTv") {
    await shopper.scan(retailer.products[product]);
    return (await feed.next()).shopper;
  }

  expect(await seen(blurred)).toEqual({ postcode: "LS1", email: null, birthDate: "65+", facts: [] });
  const first = await seen(false_);
  const second = await seen(false_, "printer");
  expect(first).toMatchObject({
    postcode: "M1 1AA",
    email: expect.stringMatching(/^[a-z.]+\d+@relay\.example$/),
    facts: [],
  });
  expect(second.email).not.toBe(first.email);
  expect(await seen(shoppers[2])).toEqual({ postcode: null, email: null, birthDate: null, facts: [] });

  await blurred.do("walletRuleRemove", { ruleId });
  expect(await seen(blurred, "printer")).toMatchObject({ postcode: "LS1 4AB", facts: [{ values: [] }] });
  await false_.do("consentSet", { purpose: "ANY_PURPOSE", categories: ["PERSONAL_DATA"], granted: false });
  expect(await seen(false_, "tv")).toMatchObject({ postcode: null, email: null });
});

test("a yes to everything does not open the wallet, and a way to pay is never falsified", async () => {
  const owner = await walletOwner(retailer);
  await owner.do("detailsUpdate", { firstName: "Ines" });
  await owner.know(':me :likes "tea"');
  await owner.do("consentSet", { purpose: "ANY_PURPOSE", categories: ["PERSONAL_DATA"], granted: true });
  const pseudonym = await owner.seenBy(retailer.partner, retailer.products.plainTv);
  expect(
    await retailer.partner.get(
      `{ profile(pseudonym: "${pseudonym}") { firstName facts(query: ":me :likes ?what") { values { label } } } }`,
    ),
  ).toEqual({ firstName: "Ines", facts: [] });
  expect([
    await owner.tells(retailer.shopper, ":me :firstName ?name"),
    await ask(retailer.shopper, "NOBODY", WHERE),
  ]).toEqual([[], []]);
  expect(
    await owner.refusal("walletRuleAdd", {
      granted: true,
      purpose: "TELEMARKETING",
      target: ":me :paymentReference ?way",
      substitute: "Cash",
    }),
  ).toBe("INVALID_INPUT");
});

test("writing has rules of its own, and an appointment makes the owner busy", async () => {
  const owner = await walletOwner(retailer);
  const now = retailer.clock().getTime();
  const booking = {
    address: owner.address,
    appointment: { label: "Advice on televisions", startsAt: new Date(now - HOUR), endsAt: new Date(now + DAY) },
  };
  await owner.rule({ category: "ACTIVITY" });
  expect(await retailer.staff.refusal("walletWrite", booking)).toBe("WRITE_REFUSED");
  await owner.rule({ writes: true, target: ":me :appointment ?any", check: "?asker a :Staff" });
  expect([
    await retailer.shopper.refusal("walletWrite", booking),
    await retailer.staff.refusal("walletWrite", { ...booking, facts: ":me :colleague :eve" }),
  ]).toEqual(["WRITE_REFUSED", "WRITE_REFUSED"]);
  expect(await owner.tells(retailer.shopper, ":me :activity ?what")).toEqual([]);
  await retailer.staff.do("walletWrite", booking);
  expect(await owner.tells(retailer.shopper, ":me :activity ?what")).toEqual(["meeting"]);
});

const LIKES = ":me :likes ?what";
const ACTIVITY = ":me :activity ?what";
const meetingNow = () => ({
  label: "Advice",
  startsAt: new Date(retailer.clock() - HOUR),
  endsAt: new Date(+retailer.clock() + DAY),
});

/** A shopper who lets the partner write tastes and appointments. `shown` is what it reads under their pseudonym. */
async function openToWriting() {
  const owner = await walletOwner(retailer);
  for (const target of [LIKES, ":me :appointment ?any"]) await owner.rule({ writes: true, target });
  await owner.rule({ purpose: "OFFERS", category: "CONTEXT" });
  const pseudonym = await owner.seenBy(retailer.partner, retailer.products.plainTv);
  async function shown(query) {
    const { facts } = await retailer.partner.get(
      `query($query: String!) { profile(pseudonym: "${pseudonym}") { facts(query: $query) { values { label } } } }`,
      { query },
    );
    return facts.map(({ values }) => values.map(({ label }) => label).join());
  }
  const mark = () =>
    retailer.partner.do("walletWrite", {
      address: owner.address,
      facts: ':me :likes "customer-4711"',
      appointment: meetingNow(),
    });
  return Object.assign(owner, { shown, mark });
}

test("a partner that writes to a wallet changes nothing under a pseudonym, by a fact, an inference, a preference or a check", async () => {
  const owner = await openToWriting();
  await owner.know(
    ':me :likes "tea"; :pet "cat"; :car "van"; :bike "red"; :town "Leeds". :likes rdfs:subPropertyOf :enjoys',
  );
  await owner.use({ kind: "PREFERENCE", given: ':me :activity "meeting"', supplies: ':me :mood "busy"' });
  const offers = { purpose: "OFFERS" };
  await owner.rule({ ...offers, target: ":me :pet ?it", granted: false, check: ':me :mood "busy"' });
  await owner.rule({ ...offers, target: ":me :car ?it", granted: false, check: ':me :enjoys "customer-4711"' });
  await owner.rule({ ...offers, target: ":me :bike ?it", substitute: "blue", check: ':me :activity "meeting"' });
  await owner.rule({ ...offers, target: ":me :town ?it", granted: false, check: ':me :diet "vegan"' });
  await owner.do("detailsUpdate", { firstName: "Ines" });
  await owner.rule({ ...offers, target: ":me :firstName ?it", check: ':me :likes "customer-4711"' });
  const facts = ["likes", "enjoys", "activity", "mood", "firstName", "pet", "car", "bike", "town"];
  const all = () => Promise.all(facts.map((fact) => owner.shown(`:me :${fact} ?it`)));

  // A denial or a limit that a write could set off holds from the start.
  const before = await all();
  expect(before).toEqual([["tea"], ["tea"], [], [], [], [], [], ["blue"], ["Leeds"]]);
  await owner.mark();
  expect(await all()).toEqual(before);
  const { organization } = await retailer.partner.get("{ viewer { organization { id } } }");
  const preview = await owner.get(
    "query($input: WalletPreviewInput!) { walletPreview(input: $input) { rows { values { label } } } }",
    { input: { organizationId: organization.id, query: LIKES } },
  );
  expect(preview.rows).toEqual([{ values: [{ label: "tea" }] }]);
  await owner.rule({ category: "TASTES" });
  expect(await owner.tells(retailer.partner, LIKES)).toEqual(["tea", "customer-4711"]);
});

test("a write does not show under a pseudonym after the rule for writing is removed", async () => {
  async function shownAfter(act) {
    const owner = await openToWriting();
    await owner.know(':me :pet "cat"');
    await owner.rule({ purpose: "OFFERS", target: ":me :pet ?it", granted: false, check: ':me :activity "meeting"' });
    await act(owner);
    const { rules } = await owner.get("{ myWallet { rules { id terms { writes } } } }");
    for (const { id } of rules.filter(({ terms }) => terms?.writes)) await owner.do("walletRuleRemove", { ruleId: id });
    return owner.shown(":me :pet ?it");
  }
  expect([await shownAfter((owner) => owner.mark()), await shownAfter(() => undefined)]).toEqual([["cat"], ["cat"]]);
});

test("a writer that fills its room in a wallet leaves the owner theirs", async () => {
  const owner = await openToWriting();
  const long = (letter) => `:me :likes "${letter.repeat(45_000)}"`;
  const write = (facts) => retailer.partner.refusal("walletWrite", { address: owner.address, facts });
  expect([await write(long("a")), await write(long("b")), await write(long("c"))]).toEqual([
    undefined,
    undefined,
    "LIMIT_EXCEEDED",
  ]);

  // The writer's last entries are stored directly, as its rate allows 120 a minute.
  const vault = new Vault(retailer.keys);
  const [{ sealed }] = await retailer.sql("privacy", `SELECT sealed FROM "Wallet" WHERE "ownerId" = $1`, [owner.id]);
  const contents = JSON.parse(vault.open(sealed, owner.id));
  while (contents.knowledge.length < 200)
    contents.knowledge.push({ id: `${contents.knowledge.length}`, label: "More", writtenBy: "code", triples: [] });
  await retailer.sql("privacy", `UPDATE "Wallet" SET sealed = $2, revision = revision + 1 WHERE "ownerId" = $1`, [
    owner.id,
    vault.seal(JSON.stringify(contents), owner.id),
  ]);
  expect(await write(':me :likes "tea"')).toBe("LIMIT_EXCEEDED");
  await owner.know(long("d"));
  expect((await owner.get("{ myWallet { knowledge { id } } }")).knowledge).toHaveLength(201);
});

test("the owner can tell what a person was told from what the retailer was", async () => {
  const owner = await walletOwner(retailer);
  await owner.know(':me :likes "tea"');
  await owner.rule({ target: LIKES });
  for (const asker of [retailer.shopper, retailer.staff]) await owner.tells(asker, LIKES);
  const { nodes } = await owner.get("{ myDisclosures { nodes { toPerson } } }");
  const { disclosures } = JSON.parse((await owner.do("dataExport", undefined, "json")).json);
  expect([nodes.reverse(), disclosures]).toMatchObject(Array(2).fill([{ toPerson: true }, { toPerson: false }]));
});

test("a wallet that was stored without its writers opens whole, and what others wrote stays out of a pseudonym", async () => {
  const owner = await openToWriting();
  await owner.know(':me :likes "tea"');
  await owner.mark();
  await owner.rule({ category: "CONTEXT" });
  const vault = new Vault(retailer.keys);
  const [{ sealed }] = await retailer.sql("privacy", `SELECT sealed FROM "Wallet" WHERE "ownerId" = $1`, [owner.id]);
  const older = JSON.stringify(JSON.parse(vault.open(sealed, owner.id)), (key, value) =>
    key === "writtenBy" ? undefined : value,
  );
  await retailer.sql("privacy", `UPDATE "Wallet" SET sealed = $2, revision = revision + 1 WHERE "ownerId" = $1`, [
    owner.id,
    vault.seal(older, owner.id),
  ]);

  expect([await owner.tells(retailer.shopper, LIKES), await owner.tells(retailer.shopper, ACTIVITY)]).toEqual([
    ["tea", "customer-4711"],
    ["meeting"],
  ]);
  expect([await owner.shown(LIKES), await owner.shown(ACTIVITY)]).toEqual([["tea"], []]);
});

test("an organisation has a wallet too", async () => {
  const { wallet } = await retailer.partner.do(
    "walletKnowledgeAdd",
    { label: "Hours", facts: ':me :helpline "9 to 5"; :margin "30%"' },
    "wallet { address }",
  );
  await retailer.partner.do("walletRuleAdd", { granted: true, purpose: "ENQUIRY", target: ":me :helpline ?hours" });
  expect([
    await ask(retailer.shopper, wallet.address, ":me :helpline ?hours"),
    await ask(retailer.shopper, wallet.address, ":me :margin ?share"),
  ]).toEqual([["9 to 5"], []]);
});

test("cyclic rules, an exploding join, an impossible recurrence and a resource that hangs all end, while others are served", async () => {
  const owner = await walletOwner(retailer);
  const bystander = await walletOwner(retailer);
  await owner.rule({ category: "CONTEXT" });
  await owner.know(":a :p :b. :p owl:inverseOf :q. :q rdfs:subPropertyOf :p", {
    rule: { given: "?x :p ?y", follows: "?y :p ?x" },
  });
  await owner.use({ kind: "PREFERENCE", supplies: ":me :hen ?x", given: ":me :egg ?x" });
  await owner.use({ kind: "PREFERENCE", supplies: ":me :egg ?x", given: ":me :hen ?x" });
  expect([await owner.tells(bystander, ":b :q ?x"), await owner.tells(bystander, ":me :hen ?x")]).toEqual([[":a"], []]);

  await owner.know(Array.from({ length: 100 }, (_, number) => `:n${number} :is ${number}`).join(". "));
  const join = "?a :is ?b. ?c :is ?d. ?e :is ?f. ?g :is ?h";
  expect(
    await owner.refusal("walletKnowledgeAdd", { label: "A join", rule: { given: join, follows: ":me :is :done" } }),
  ).toBe("LIMIT_EXCEEDED");
  expect([await owner.tells(bystander, join), (await owner.trace()).at(-1).text]).toEqual([
    [],
    expect.stringContaining("20000 steps"),
  ]);

  const never = calendarOf([
    "DTSTART:19000101T090000Z",
    "DURATION:PT1H",
    "RRULE:FREQ=DAILY;COUNT=5;BYMONTH=2;BYMONTHDAY=30",
  ]);
  expect(await owner.refusal("walletResourceAdd", { label: "Never", kind: "CALENDAR", calendar: never })).toBe(
    "INVALID_INPUT",
  );

  endpoint.routes["/hangs"] = () => undefined;
  await owner.use({
    supplies: ":me :mood ?mood",
    url: `http://${endpoint}/hangs`,
    bindings: [{ variable: "mood", pointer: "" }],
  });
  const order = [];
  const waiting = owner.tells(bystander, ":me :mood ?mood").finally(() => order.push("owner"));
  await expect.poll(() => endpoint.received.at(-1).path).toBe("/hangs");
  await bystander.scan(retailer.products.tv).then(() => order.push("bystander"));
  expect([await waiting, order, await owner.trace()]).toEqual([
    [],
    ["bystander", "owner"],
    expect.arrayContaining([{ step: "RESOURCE", text: expect.stringContaining("within 2 seconds") }]),
  ]);
});

test("bad knowledge and resources are refused with their cause, and an erasure takes the wallet", async () => {
  const owner = await walletOwner(retailer);
  const refusals = await Promise.all([
    ...[
      { facts: ":me :likes" },
      { facts: ":me :likes ?what" },
      { document: "<?xml version='1.0'?><a" },
      { facts: "{ :a :b :c } => { :d :e :f }" },
    ].map((input) => owner.refusal("walletKnowledgeAdd", { label: "Bad", ...input })),
    owner.refusal("walletResourceAdd", {
      label: "Elsewhere",
      kind: "CALENDAR",
      url: "https://calendar.invalid/me.ics",
    }),
  ]);
  expect(refusals).toEqual([...Array(4).fill("INVALID_INPUT"), "HOST_NOT_ALLOWED"]);
  await owner.know(':me :likes "liquorice"');
  await owner.rule({ category: "TASTES" });
  await owner.tells(retailer.shopper, ":me :likes ?what");
  await owner.do("agentSubscribe", { agentId: "concierge" });
  expect([
    (await owner.do("dataExport", undefined, "json")).json.includes("liquorice"),
    (await retailer.dump("privacy")).includes("liquorice"),
  ]).toEqual([true, false]);
  await owner.do("dataErase", { confirmation: "ERASE" });
  expect(
    (await retailer.dump("privacy")).split("\n").filter((row) => row.includes(owner.id) && !row.startsWith("Erasure")),
  ).toEqual([]);
});
