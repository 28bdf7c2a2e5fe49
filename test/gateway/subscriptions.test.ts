import { expect, test } from "vitest";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();

test("a selection keeps its aliases, fragments, directives and variables", async () => {
  const shopper = await retailer.visitor();
  await shopper.scan(retailer.products.tv);
  const feed = shopper.subscribe(
    `subscription Phone($visit: ID!, $from: String, $store: ID, $brief: Boolean = true) { ...Root }
     fragment Root on Subscription {
       news: offers(visitId: $visit, after: $from) { __typename offer { ...Wording } }
       news: offers(visitId: $visit, after: $from) { offer { id @skip(if: $brief) item: product { price(storeId: $store) { minor } } } }
     }
     fragment Wording on Offer { headline: title }`,
    { visit: shopper.visitId, store: retailer.stores.east },
  );
  expect(await feed.next()).toEqual({
    __typename: "OfferEvent",
    offer: { headline: "5% off this television", item: { price: { minor: 89_900 } } },
  });
});

test.each([
  ["an unknown field", "subscription { intents { visitId } }", {}, "GRAPHQL_VALIDATION_FAILED"],
  ["the entity's hidden key", "subscription { intents { shopper { ticket } } }", {}, "GRAPHQL_VALIDATION_FAILED"],
  ["two root fields", "subscription { a: intents { cursor } b: intents { cursor } }", {}, "GRAPHQL_VALIDATION_FAILED"],
  [
    "a variable of the wrong type",
    "subscription($after: String) { intents(after: $after) { cursor } }",
    { after: 1 },
    "BAD_USER_INPUT",
  ],
  ["a made-up cursor", `subscription { intents(after: "0") { cursor } }`, {}, "CURSOR_INVALID"],
])("a subscription with %s is refused", async (_, query, variables, code) => {
  expect(await retailer.partner.subscribe(query, variables).ended()).toBe(code);
});

test("a socket also takes queries", async () => {
  const feed = retailer.till.subscribe("{ viewer { kind } }");
  expect([await feed.next(), await feed.ended()]).toEqual([{ kind: "TILL" }, "complete"]);
});

test("a socket with a bad token is closed", async () => {
  expect(await retailer.as("awt_unknown").subscribe("{ setupNeeded }").ended()).toBe(4403);
});

test("signing out closes the session's socket", async () => {
  const shopper = await retailer.visitor();
  await shopper.scan(retailer.products.tv);
  const phone = shopper.offers();
  await phone.next();
  await shopper.do("sessionEnd");
  expect(await phone.ended()).toBe(4403);
});

test("a stopping server tells its sockets to come back", async () => {
  const intents = await retailer.partner.intents();
  await (await retailer.visitor()).scan(retailer.products.printer);
  await intents.next();
  await retailer.restart();
  expect(await intents.ended()).toBe(1012);
});
