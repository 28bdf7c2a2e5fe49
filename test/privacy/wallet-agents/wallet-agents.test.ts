import { expect, test } from "vitest";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { useRetailer } from "../../support/retailer.ts";
import { ask, calendarOf, goingOn, walletOwner } from "../../support/wallet.ts";

const retailer = useRetailer();

async function keepsMeetingsQuiet() {
  const owner = await walletOwner(retailer);
  await owner.do("agentSubscribe", { agentId: "filter", facts: [":mutes", ":onlyWants"] });
  await owner.use({ kind: "PREFERENCE", given: ':me :activity "meeting"', supplies: ':me :onlyWants "urgent"' });
  return Object.assign(owner, {
    meeting: await owner.use({ kind: "CALENDAR", calendar: calendarOf(goingOn(retailer.clock())) }),
  });
}

test("the filter holds offers back during a meeting, and lets them through after it", async () => {
  const owner = await keepsMeetingsQuiet();
  const phone = owner.offers();
  expect((await owner.scan(retailer.products.tv)).offers).toEqual([]);
  const held = () =>
    retailer.sql("store", `SELECT FROM "Offer" WHERE "visitId" = $1 AND "filterAt" > $2`, [
      owner.visitId,
      retailer.clock(),
    ]);
  await expect.poll(held).toHaveLength(2);
  await expect
    .poll(async () => (await owner.get("{ myWalletTraces { nodes { steps { text } } } }")).nodes.length)
    .toBeGreaterThan(0);
  expect([phone.events, await owner.get("{ currentVisit { offers { id } } }")]).toEqual([[], { offers: [] }]);

  await owner.do("walletEntryRemove", { entryId: owner.meeting });
  await owner.know(':me :mutes "printers"');
  retailer.advance(MINUTE);
  const [{ offer }] = await phone.take(2);
  expect(await owner.accept(offer.id)).toHaveLength(20);
});

test("a partner's agent knows a subscriber by an address of its own, is told only what was allowed, and its messages are filtered", async () => {
  const owner = await keepsMeetingsQuiet();
  await owner.know(':me :likes "films"; :diet "vegan"; :mutes "sales"');
  const { agent } = await retailer.partner.do(
    "walletAgentSave",
    { name: "Film night", description: "Finds films.", needs: [":likes", ":diet"] },
    "agent { id }",
  );
  await owner.do("agentSubscribe", { agentId: agent.id, facts: [":likes"] });
  const [{ address }] = (
    await retailer.partner.get(`{ agentSubscribers(agentId: "${agent.id}") { nodes { address } } }`)
  ).nodes;
  const other = await retailer.newPartner({ rights: ["WALLETS_USE"] });
  expect([
    await ask(retailer.partner, address, ":me :likes ?it"),
    await ask(retailer.partner, address, ":me :diet ?it"),
    await ask(other, address, ":me :likes ?it"),
  ]).toEqual([["films"], [], []]);
  expect([owner.id, owner.address]).not.toContain(address);

  for (const [topic, urgent] of [
    ["films", false],
    ["recall", true],
    ["sales", true],
  ])
    await retailer.partner.do("agentMessageSend", { address, topic, urgent, text: topic });
  expect(await other.refusal("agentMessageSend", { address, topic: "spam", text: "Hello" })).toBe("NOT_FOUND");
  expect(await owner.get("{ myInbox { heldBack messages { text } } }")).toEqual({
    heldBack: 2,
    messages: [{ text: "recall" }],
  });

  await owner.do("agentUnsubscribe", { agentId: agent.id });
  expect([await ask(retailer.partner, address, ":me :likes ?it"), await owner.get("{ myInbox { heldBack } }")]).toEqual(
    [[], { heldBack: 0 }],
  );
});

test("an agent that is refused altogether does not reach the inbox, and is not told so", async () => {
  const owner = await walletOwner(retailer);
  const listing = { name: "Deals", description: "Sends deals.", needs: [":likes"] };
  const agentId = (await retailer.partner.do("walletAgentSave", listing, "agent { id }")).agent.id;
  await owner.do("agentSubscribe", { agentId });
  const [{ address }] = (
    await retailer.partner.get(`{ agentSubscribers(agentId: "${agentId}") { nodes { address } } }`)
  ).nodes;
  async function inboxAfter(text) {
    await retailer.partner.do("agentMessageSend", { address, topic: "deals", text });
    return (await owner.get("{ myInbox { messages { text } } }")).messages.map((message) => message.text);
  }
  const denial = { granted: false, purpose: "ASSISTANCE", audience: { agentId } };

  await owner.rule({ ...denial, target: ":me :likes ?it" });
  expect(await inboxAfter("one")).toEqual(["one"]);
  await owner.do("consentSet", { purpose: "ANY_PURPOSE", categories: ["PERSONAL_DATA"], granted: false });
  expect(await inboxAfter("two")).toEqual([]);
  await owner.do("agentSubscribe", { agentId });
  expect(await inboxAfter("three")).toEqual(["three", "one"]);
  const ruleId = await owner.rule({ ...denial, category: "PERSONAL_DATA" });
  expect(await inboxAfter("four")).toEqual([]);
  await owner.do("walletRuleRemove", { ruleId });
  expect(await inboxAfter("five")).toEqual(["five", "three", "one"]);
});

/** A new agent of the partner's, and the addresses of its subscribers. */
async function listAgent(name) {
  const listing = { name, description: "Helps.", needs: [":likes", ":diet", ":location"] };
  const agentId = (await retailer.partner.do("walletAgentSave", listing, "agent { id }")).agent.id;
  const page = (more = "") =>
    retailer.partner.get(
      `{ agentSubscribers(agentId: "${agentId}" ${more}) { nodes { address } pageInfo { hasNextPage endCursor } } }`,
    );
  return { agentId, page, addresses: async () => (await page()).nodes.map(({ address }) => address) };
}

test("a silenced agent does not find the shopper among its subscribers, and cannot write", async () => {
  const { agentId, page, addresses } = await listAgent("Lists");
  const [owner, ...others] = [await walletOwner(retailer), await walletOwner(retailer), await walletOwner(retailer)];
  await owner.do("agentSubscribe", { agentId });
  const [address] = await addresses();
  for (const other of others) await other.do("agentSubscribe", { agentId });
  const rest = (await addresses()).filter((each) => each !== address);
  const disclosures = () => owner.get("{ myDisclosures { nodes { id } } }");
  const before = await disclosures();

  await owner.rule({ purpose: "ASSISTANCE", writes: true, target: ":me :likes ?it" });
  const ruleId = await owner.rule({ granted: false, purpose: "ANY_PURPOSE", category: "PERSONAL_DATA" });
  expect(await addresses()).toEqual(rest);
  expect(await retailer.partner.refusal("walletWrite", { address, facts: ':me :likes "deals"' })).toBe("WRITE_REFUSED");
  await owner.do("walletRuleRemove", { ruleId });
  await owner.do("consentSet", { purpose: "ANY_PURPOSE", categories: ["PERSONAL_DATA"], granted: false });
  const first = await page("first: 1");
  const second = await page(`first: 1, after: "${first.pageInfo.endCursor}"`);
  expect([first, second].map(({ nodes, pageInfo }) => [nodes[0].address, pageInfo.hasNextPage])).toEqual([
    [rest[0], true],
    [rest[1], false],
  ]);
  expect([await disclosures(), await owner.get("{ myWallet { knowledge { id } } }")]).toEqual([
    before,
    { knowledge: [] },
  ]);

  await owner.do("agentSubscribe", { agentId });
  expect(await addresses()).toContain(address);
});

test("a cursor does not give away a subscriber's address, and a made-up one cannot search for it", async () => {
  const { agentId, page, addresses } = await listAgent("Cursors");
  for (const owner of [await walletOwner(retailer), await walletOwner(retailer)])
    await owner.do("agentSubscribe", { agentId });
  const [first, second] = await addresses();
  const { edges, pageInfo } = await retailer.partner.get(
    `{ agentSubscribers(agentId: "${agentId}", first: 1) { edges { cursor } pageInfo { endCursor } } }`,
  );
  const plain = Buffer.from(first).toString("base64url");
  expect(edges).toEqual([{ cursor: pageInfo.endCursor }]);
  for (const shown of [first, plain])
    expect(Buffer.from(pageInfo.endCursor, "base64url").toString()).not.toContain(shown);
  expect((await page(`after: "${pageInfo.endCursor}"`)).nodes).toEqual([{ address: second }]);
  await expect(page(`after: "${plain}"`)).rejects.toThrow("CURSOR_INVALID");
});

test("subscribing again replaces the facts that an agent may know, and keeps the shopper's finer rules", async () => {
  const { agentId, addresses } = await listAgent("Menus");
  const owner = await walletOwner(retailer);
  await owner.know(':me :likes "films"; :diet "vegan"');
  await owner.do("agentSubscribe", { agentId, facts: [":likes", ":diet"] });
  await owner.rule({ purpose: "ASSISTANCE", audience: { agentId }, target: ":me :location ?value", precision: "TOWN" });
  const [address] = await addresses();
  const known = () =>
    Promise.all(["likes", "diet", "location"].map((fact) => ask(retailer.partner, address, `:me :${fact} ?it`)));

  await owner.do("agentSubscribe", { agentId, facts: [":likes"] });
  expect(await known()).toEqual([["films"], [], ["San Francisco"]]);
  await owner.do("agentSubscribe", { agentId });
  expect(await known()).toEqual([["films"], [], ["San Francisco"]]);
  await owner.do("agentSubscribe", { agentId, facts: [] });
  expect(await known()).toEqual([[], [], ["San Francisco"]]);
});

test("a partner cannot tie an agent's address to the wallet's code, or to another agent's, by writing", async () => {
  const owner = await walletOwner(retailer);
  const addresses = [owner.address];
  for (const name of ["One", "Two"]) {
    const agent = await listAgent(name);
    await owner.do("agentSubscribe", { agentId: agent.agentId });
    addresses.push(...(await agent.addresses()));
  }
  for (const purpose of ["ENQUIRY", "ASSISTANCE"])
    for (const writes of [true, false]) await owner.rule({ purpose, writes, target: ":me :likes ?it" });
  for (const [index, address] of addresses.entries())
    await retailer.partner.do("walletWrite", { address, facts: `:me :likes "mark ${index}"` });
  expect(await Promise.all(addresses.map((address) => ask(retailer.partner, address, ":me :likes ?it")))).toEqual([
    ["mark 0"],
    ["mark 1"],
    ["mark 2"],
  ]);
  expect(await owner.tells(retailer.staff, ":me :likes ?it")).toHaveLength(3);
});

test("the concierge suggests from tastes, diet, place and weather, as far as the wallet tells it", async () => {
  const owner = await walletOwner(retailer);
  const titles = async () => (await owner.get("{ conciergeSuggestions { title } }")).map(({ title }) => title);
  await owner.know(':me :likes "coffee"');
  expect(await titles()).toEqual([]);
  await owner.do("agentSubscribe", { agentId: "concierge", facts: [":likes", ":diet", ":weather"] });
  expect(await titles()).toEqual([expect.stringContaining("Brewhaven"), expect.stringContaining("Brewhaven")]);
  await owner.rule({
    purpose: "ASSISTANCE",
    audience: { agentId: "concierge" },
    target: ":me :location ?where",
    precision: "TOWN",
  });
  expect((await titles())[0]).toBe("The Roof Garden");
  await owner.know(':me :weather "Light rain"');
  expect((await titles())[0]).toBe("The Corner Counter");
  await owner.know(':me :diet "caffeine-free"');
  expect((await titles()).join()).not.toMatch(/Beans|Counter/);
});
