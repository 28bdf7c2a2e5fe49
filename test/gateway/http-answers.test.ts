import { gunzipSync } from "node:zlib";
import { getIntrospectionQuery, getNamedType, isObjectType } from "graphql";
import { request } from "undici";
import { describe, expect, test } from "vitest";
import { api } from "../support/client.ts";
import { useRetailer } from "../support/retailer.ts";
import { publish } from "../support/shopper.ts";
import { bearer, collect, send } from "../support/stock-clients.ts";

const retailer = useRetailer();
const INTENTS = "subscription Intents { intents { cursor } }";
const SSE = "text/event-stream";
const MULTIPART = "multipart/mixed;subscriptionSpec=1.0";

const ask = (parameters, method, accept) => send(retailer.partner, parameters, { method, headers: { accept } });
const typeOf = (response) => response.headers.get("content-type").split(";")[0];

describe.each(["POST", "GET"])("by %s", (method) => {
  test.each(["application/json", "application/graphql-response+json", "*/*"])(
    "a subscription that accepts %s is told what to accept",
    async (accept) => {
      const response = await ask(
        { query: `query Other { __typename } ${INTENTS}`, operationName: "Intents" },
        method,
        accept,
      );
      expect([response.status, response.headers.get("retry-after"), await response.json()]).toEqual([
        406,
        null,
        { errors: [{ message: expect.stringContaining(`Accept: ${SSE}`), extensions: { code: "BAD_REQUEST" } }] },
      ]);
    },
  );

  test.each([
    [INTENTS, `application/json, ${SSE}`, SSE],
    [INTENTS, `application/json, ${MULTIPART}`, "multipart/mixed"],
    ["{ __typename }", SSE, SSE],
    ["{ __typename }", `${SSE}, application/json`, SSE],
    ["{ __typename }", `application/json, ${SSE}`, "application/json"],
    ["{ subscription: __typename }", `${SSE};q=0.5, application/json`, "application/json"],
  ])("%s that accepts %s gets %s", async (query, accept, type) => {
    const response = await ask({ query }, method, accept);
    expect([response.status, typeOf(response)]).toEqual([200, type]);
  });

  test("an operationName that no operation has is refused", async () => {
    const response = await ask({ query: "query Kind { __typename }", operationName: "Other" }, method, "*/*");
    expect([response.status, (await response.json()).errors[0].message]).toEqual([
      400,
      expect.stringContaining("operationName"),
    ]);
  });

  test.each(["application/json", SSE])("an empty operationName counts as none, as %s", async (accept) => {
    const answer = (query) => ask({ query, operationName: "" }, method, accept);
    expect(await (await answer("{ __typename }")).text()).toContain('{"data":{"__typename":"Query"}}');
    expect((await answer("mutation { __typename }")).status).toBe(method === "GET" ? 405 : 200);
  });

  test("a stream is refused if its variables are not an object", async () => {
    const response = await ask({ query: INTENTS, variables: "{" }, method, SSE);
    expect([response.status, (await response.json()).errors[0].message]).toEqual([
      400,
      expect.stringContaining("variables"),
    ]);
  });
});

test("a GET for a stream runs no mutation, whichever operation it names, and reports a syntax error", async () => {
  const query = "query Read { __typename } mutation Write { guestStart { refreshToken } }";
  const answers = [
    { query, operationName: "Read" },
    { query, operationName: "Write" },
    { query },
    { query: "subscription {" },
  ];
  expect(await Promise.all(answers.map(async (each) => (await ask(each, "GET", SSE)).status))).toEqual([
    200, 405, 400, 400,
  ]);
});

test.each([
  ["application/graphql-response+json,application/json;q=0.9", "application/graphql-response+json"],
  ["application/json", "application/json"],
])("a rejected request that accepts %s is answered as %s, so that its client reads the code", async (accept, type) => {
  const response = await ask({ query: `{ ${"a: __typename ".repeat(51)} }` }, "POST", accept);
  expect([response.status, typeOf(response), (await response.json()).errors[0].extensions.code]).toEqual([
    400,
    type,
    "LIMIT_EXCEEDED",
  ]);
});

test("a kind of JSON that is not served does not count against a stream", async () => {
  expect(typeOf(await ask({ query: "{ __typename }" }, "POST", `application/problem+json, ${SSE}`))).toBe(SSE);
});

test("a URL may have 16 KiB", async () => {
  const statusWith = async (length) => (await ask({ query: "{ __typename }".padEnd(length) }, "GET", "*/*")).status;
  expect([await statusWith(15_000), await statusWith(2 ** 14)]).toEqual([200, 431]);
});

test("a multipart body can be read by cutting it at each line break with a boundary, as Apollo iOS does", async () => {
  const shopper = await retailer.visitor();
  await shopper.scan(retailer.products.tv);
  const query = `subscription { offers(visitId: "${shopper.visitId}") { offer { title } } }`;
  const body = collect(await send(shopper, { query }, { headers: { accept: `${MULTIPART},application/json` } }));
  await expect.poll(body).toContain("5% off");
  expect(body().split("\r\n--graphql").slice(0, 3)).toEqual([
    "",
    "\r\ncontent-type: application/json\r\n\r\n{}",
    '\r\ncontent-type: application/json\r\n\r\n{"payload":{"data":{"offers":{"offer":{"title":"5% off this television"}}}}}',
  ]);

  const title = "Sale--graphql--now";
  await publish(retailer.partner, await shopper.seenBy(retailer.partner, retailer.products.plainTv), {
    title,
    percentOff: 5,
  });
  await expect.poll(body).toContain("Sale");
  const part = body()
    .split("--graphql")
    .find((each) => each.includes("Sale"));
  expect(JSON.parse(part.split("\r\n\r\n")[1]).payload.data.offers.offer).toEqual({ title });
  await shopper.leave();
  await expect.poll(() => body().split("\r\n--graphql").at(-1)).toBe("--");
});

describe("compression", () => {
  const TYPES = "__schema { types { name } }";

  async function answerTo(query, encodings, client = retailer.admin) {
    const headers = { "content-type": "application/json", "accept-encoding": encodings, ...bearer(client) };
    const response = await request(retailer.url, { method: "POST", headers, body: JSON.stringify({ query }) });
    const bytes = Buffer.from(await response.body.arrayBuffer());
    return { encoding: response.headers["content-encoding"], vary: response.headers.vary, bytes };
  }

  test.each([
    ["a few kilobytes", `{ ${TYPES} }`],
    ["the whole schema", getIntrospectionQuery()],
  ])("makes an answer of %s smaller", async (_, query) => {
    const plain = await answerTo(query, undefined);
    const packed = await answerTo(query, "br, gzip, deflate");
    expect([plain, packed]).toMatchObject([
      { encoding: undefined, vary: "Accept-Encoding" },
      { encoding: "gzip", vary: "Accept-Encoding" },
    ]);
    expect(gunzipSync(packed.bytes).equals(plain.bytes)).toBe(true);
    expect(packed.bytes.length).toBeLessThan(plain.bytes.length / 3);
  });

  test.each(["gzip;q=0", "identity, gzip;q=0.5", "zstd"])("is not used with Accept-Encoding: %s", async (encodings) => {
    expect((await answerTo(`{ ${TYPES} }`, encodings)).encoding).toBeUndefined();
  });

  test("is not used for a small answer, or on a stream", async () => {
    expect((await answerTo("{ __typename }", "gzip")).encoding).toBeUndefined();
    const headers = { accept: SSE, "accept-encoding": "gzip" };
    expect((await send(retailer.admin, { query: `{ ${TYPES} }` }, { headers })).headers.has("content-encoding")).toBe(
      false,
    );
  });

  test.each([
    ["a token", "anonymous", `mutation { guestStart { ${"a".repeat(2000)}: refreshToken } }`],
    ["a shopper's code", "shopper", `{ ${TYPES} myShopperCode { ...F } } fragment F on ShopperCode { text: code }`],
    ["a wallet's address", "shopper", `{ ${TYPES} myWallet { address } }`],
    ["an entrance code", "admin", `{ ${TYPES} stores { nodes { entranceCode } } }`],
  ])("is not used for an answer with %s", async (_, caller, query) => {
    const { encoding, bytes } = await answerTo(query, "gzip", retailer[caller]);
    expect([encoding, bytes.length > 1024, JSON.parse(bytes).errors]).toEqual([undefined, true, undefined]);
  });

  test("rests on this: no query can read a field that is named like a token or a secret", () => {
    const types = new Set([api.getQueryType()]);
    const names = [];
    for (const type of types) {
      for (const field of Object.values(type.getFields())) {
        names.push(`${type.name}.${field.name}`);
        if (isObjectType(getNamedType(field.type))) types.add(getNamedType(field.type));
      }
    }
    expect(names).toContain("Offer.code");
    expect(names.filter((name) => /(token|secret|password|privateKey)$/i.test(name))).toEqual([]);
  });
});
