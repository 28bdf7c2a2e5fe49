// The routes by which federated servers have leaked.
import { concatAST, parse } from "graphql";
import { expect, test } from "vitest";
import { BearerOf } from "../../generated/operations/gateway.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { perSubgraph } from "../../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../../platform/subgraph/sdl.ts";
import { ask } from "../../platform/transport/ask.ts";
import { composeSchemas } from "../../scripts/compose.ts";
import { ANSWERING, SHAPES, useRetailer } from "../support/retailer.ts";

const retailer = useRetailer({ shape: SHAPES[1] });
const EMAIL = "zoe@example.org";
const PHONE = "+44 20 7946 0958";

async function sharingEmail() {
  const shopper = await retailer.visitor({ shares: ["EMAIL"] });
  await shopper.do("detailsUpdate", { email: EMAIL, phone: PHONE });
  return shopper;
}

function composeWith(subgraph, addition) {
  const typeDefs = perSubgraph(readTypeDefs);
  return () => composeSchemas({ ...typeDefs, [subgraph]: concatAST([typeDefs[subgraph], parse(addition)]) });
}

test("interfaces: a rule cannot be put where nothing would enforce it", () => {
  expect(composeWith("privacy", "interface Reachable { phone: String @needToKnow(category: PHONE) }")).toThrow(
    "Reachable is an interface",
  );
});

test("@requires: no subgraph can have a personal field handed to it", () => {
  const borrowing =
    'extend type Shopper { phone: String @federation__external dial: String @federation__requires(fields: "phone") }';
  expect(composeWith("store", borrowing)).toThrow("past its access rule");
});

test("aliases and fragments: a field is judged by what it is", async () => {
  const pseudonym = await (await sharingEmail()).seenBy(retailer.partner, retailer.products.plainTv);
  const query = `{ profile(pseudonym: "${pseudonym}") { email: phone phone: email ticket: id ... on Shopper { segment: phone } ...More } } fragment More on Shopper { postcode: phone }`;
  expect(await retailer.partner.get(query)).toEqual({
    email: null,
    phone: EMAIL,
    ticket: null,
    segment: null,
    postcode: null,
  });
});

test("_entities: the gateway has none, and the subgraph takes neither an id nor a supplied value", async () => {
  const shopper = await sharingEmail();
  const query = "query($of: [_Any!]!) { _entities(representations: $of) { ... on Shopper { id email phone } } }";
  expect(await retailer.partner.errorCode(query, { of: [] })).toBe("GRAPHQL_VALIDATION_FAILED");

  const caller = JSON.parse(
    (await ask(retailer.subgraphs.identity, BearerOf, { token: retailer.tokens.partner })).bearer.caller,
  );
  const { ticket } = new Tickets(retailer.keys, retailer.clock).issue(caller, {
    shopperId: shopper.id,
    purpose: "OFFERS",
  });
  const permissions = [
    { right: "PROFILES_READ", role: null, operation: "READ", purpose: "OFFERS", always: ["PERSONAL_DATA"] },
  ];
  const of = [shopper.id, ticket].map((key) => ({
    __typename: "Shopper",
    ticket: key,
    shopperId: shopper.id,
    permissions,
  }));
  const { data } = await retailer.subgraphs.privacy.execute(
    { query, variables: { of } },
    { caller, requestId: "test" },
  );
  expect(data._entities).toEqual([null, { id: null, email: EMAIL, phone: null }]);
});

test("an added __schema field, or the name IntrospectionQuery, switches no rule off", async () => {
  const pseudonym = await (await sharingEmail()).seenBy(retailer.partner, retailer.products.plainTv);
  const query = `query IntrospectionQuery { __schema { queryType { name } } profile(pseudonym: "${pseudonym}") { phone } shopper(email: "alice@example.com") { phone } }`;
  for (const [caller, code] of [
    [retailer.partner, "FORBIDDEN"],
    [retailer.anonymous, "UNAUTHENTICATED"],
  ]) {
    const answer = await caller.send(query);
    expect(answer.errors[0].extensions.code).toBe(code);
    expect(JSON.stringify(answer)).not.toMatch(/\+44|\+1 415/);
  }
});

test("caches: the same event and the same query give each caller its own answer, in any order", async () => {
  const shopper = await sharingEmail();
  const blind = await retailer.newPartner({ like: retailer.partner, rights: ANSWERING });
  const feed = await retailer.partner.intents();
  await shopper.scan(retailer.products.plainTv);
  const query = `{ intentEvent(cursor: "${(await feed.next()).cursor}") { shopper { email } } }`;
  const emails = await Promise.all(
    [retailer.partner, blind, retailer.partner, blind].map(async (caller) => (await caller.get(query)).shopper.email),
  );
  expect(emails).toEqual([EMAIL, null, EMAIL, null]);
  expect((await blind.get(query)).shopper.email).toBeNull();

  const headers = { authorization: `Bearer ${shopper.token}` };
  expect((await fetch(`${retailer.url}?query={myDetails{email}}`, { headers })).headers.get("cache-control")).toBe(
    "no-store",
  );
});

test("with the privacy subgraph down, personal fields are null and offers that need none still flow", async () => {
  await retailer.partner.do("campaignCreate", {
    title: "For a segment",
    percentOff: 5,
    conditions: { products: [retailer.products.tv], segments: ["LOYAL"] },
  });
  const shopper = await retailer.visitor({ segment: "LOYAL", shares: ["SEGMENT"] });
  const intents = await retailer.partner.intents("pseudonym shopper { segment }");
  const phone = shopper.offers();
  await retailer.servers.privacy.stop();
  await shopper.scan(retailer.products.tv);
  expect(await intents.next()).toMatchObject({ pseudonym: expect.any(String), shopper: { segment: null } });
  expect((await phone.take(2)).map(({ offer }) => offer.title)).toEqual([
    "5% off this television",
    "$100 off the Vista 55″",
  ]);
  await retailer.startPart("privacy");
});

test.each(["is revoked", "expires"])("subscriptions: none outlives a token that %s", async (end) => {
  const shopper = await sharingEmail();
  const partner = await retailer.newPartner({ like: retailer.partner, rights: [...ANSWERING, "PROFILES_READ"] });
  const intents = await partner.intents("shopper { email }");
  await shopper.scan(retailer.products.plainTv);
  expect((await intents.next()).shopper).toEqual({ email: EMAIL });

  if (end === "expires") retailer.advance(16 * MINUTE);
  else await retailer.admin.do("grantRevoke", { grantId: partner.grantId });
  await shopper.scan(retailer.products.printer);
  expect([await intents.ended(), intents.events.length]).toEqual([4403, 1]);
});
