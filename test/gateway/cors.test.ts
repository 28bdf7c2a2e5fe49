import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { request } from "undici";
import { describe, expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../server/settings.ts";
import { useRetailer } from "../support/retailer.ts";

const SHOP = "https://shop.example.com";

describe("--cors-origins", () => {
  test("is read as browsers write an origin", () => {
    const corsOrigins =
      "HTTPS://Shop.Example.com:443/, http://localhost:5173 https://bücher.example,http://[::1]:80,capacitor://localhost,";
    expect(readSettings({ corsOrigins }).corsOrigins).toEqual([
      SHOP,
      "http://localhost:5173",
      "https://xn--bcher-kva.example",
      "http://[::1]",
      "capacitor://localhost",
    ]);
  });

  test.each([
    ["shop.example.com", "does not begin with https://"],
    ["localhost:5173", "does not begin with https://"],
    ["htps://shop.example.com", "does not begin with https://"],
    ["null", "does not begin with https://"],
    ["https://shop.example.com/app", `has a path, so write ${SHOP}.`],
    ["https://shop.example.com?a=1", `has a path, so write ${SHOP}.`],
    ["https://shop..example.com", "invalid host or port"],
    ["https://shop.example.com:port", "invalid host or port"],
    ["https://kim:secret@shop.example.com", "no user name or password"],
    ["https://*.example.com", "wildcard"],
    ["*", "wildcard"],
  ])("refuses %s", (text, problem) => {
    const read = () => readSettings({ corsOrigins: `${SHOP},${text}` });
    expect(read).toThrow("--cors-origins (AISLEWISE_CORS_ORIGINS) must list origins");
    expect(read).toThrow(problem);
  });
});

describe("a page on another origin", () => {
  const retailer = useRetailer({ corsOrigins: SHOP, requestsPerMinute: 20, trustedProxies: "127.0.0.1" });

  async function send(path, { origin = SHOP, headers, ...options } = {}) {
    const response = await request(new URL(path, retailer.url), { headers: { origin, ...headers }, ...options });
    response.body.on("error", () => undefined).destroy();
    return { status: response.statusCode, ...response.headers };
  }
  const ASKED = "apollo-require-preflight,apollographql-client-name,authorization,content-type,idempotency-key";
  const preflight = (path, origin) =>
    send(path, {
      origin,
      method: "OPTIONS",
      headers: { "access-control-request-method": "POST", "access-control-request-headers": ASKED },
    });
  const readable = {
    "access-control-allow-origin": SHOP,
    "access-control-expose-headers": "x-request-id, retry-after, www-authenticate",
    vary: expect.stringContaining("Origin"),
  };

  test.each(["/graphql", "/graphql?query=x", "/pos/v1/sales"])(
    "may send its headers to %s, without cookies",
    async (path) => {
      const answer = await preflight(path);
      expect(answer).toMatchObject({
        status: 204,
        "access-control-allow-origin": SHOP,
        "access-control-allow-methods": "GET, POST",
        "access-control-allow-headers": ASKED,
        "access-control-max-age": "7200",
      });
      expect(answer).not.toHaveProperty("access-control-allow-credentials");
    },
  );

  test.each(["https://other.example.com", "http://shop.example.com", `${SHOP}:8443`, `${SHOP}.other.example`, "null"])(
    "is not allowed from %s",
    async (origin) => {
      for (const answer of [
        await preflight("/graphql", origin),
        await send("/graphql?query={__typename}", { origin }),
      ]) {
        expect(answer).not.toHaveProperty("access-control-allow-origin");
        expect(answer.vary).toContain("Origin");
      }
    },
  );

  test.each(["/", "/shop", "/graphiql", "/demo/cast", "/demo/tokens", "/subgraphs/store", "/files/products", "/ready"])(
    "cannot read %s",
    async (path) => {
      expect(await send(path)).not.toHaveProperty("access-control-allow-origin");
      const answer = await preflight(path);
      expect([answer.status, answer["access-control-allow-origin"]]).toEqual([404, undefined]);
    },
  );

  test("can read a compressed answer, which varies in both ways", async () => {
    const answer = await send("/graphql?query={__schema{types{name}}}", { headers: { "accept-encoding": "gzip" } });
    expect(answer).toMatchObject({ ...readable, "content-encoding": "gzip", vary: "Origin, Accept-Encoding" });
  });

  test.each(["text/event-stream", "multipart/mixed;subscriptionSpec=1.0"])(
    "can read a stream of %s",
    async (accept) => {
      const headers = { accept, authorization: `Bearer ${retailer.tokens.partner}` };
      expect(await send("/graphql?query=subscription{intents{cursor}}", { headers })).toMatchObject({
        ...readable,
        status: 200,
        "content-type": expect.stringContaining(accept.split(";")[0]),
      });
    },
  );

  test("can read why it was refused", async () => {
    const authorization = "Bearer awt_unknown";
    expect(await send("/graphql", { headers: { authorization } })).toMatchObject({ ...readable, status: 401 });
    expect(await send("/pos/v1/sales", { headers: { authorization } })).toMatchObject({ ...readable, status: 401 });

    const tooLong = unfinished({ "content-length": 2 ** 21 + 1 });
    const [{ statusCode, headers }] = await once(tooLong, "response");
    expect({ statusCode, ...headers }).toMatchObject({ ...readable, statusCode: 413 });

    const ask = () => send("/graphql?query={__typename}", { headers: { "x-forwarded-for": "10.0.0.1" } });
    const answers = await Promise.all(Array.from({ length: 25 }, ask));
    expect(answers.find(({ status }) => status === 429)).toMatchObject({ ...readable, "retry-after": "1" });

    const from = { "x-forwarded-for": "10.0.0.2" };
    const waiting = () => once(unfinished({ ...from, "content-length": 9, expect: "100-continue" }), "continue");
    await Promise.all(Array.from({ length: 100 }, waiting));
    await expect.poll(() => send("/graphql", { headers: from })).toMatchObject({ ...readable, status: 503 });
  });

  /** A request whose body is never sent. */
  function unfinished(more) {
    const headers = { origin: SHOP, "content-type": "application/json", ...more };
    const started = httpRequest(retailer.url, { method: "POST", headers }).on("error", () => undefined);
    onTestFinished(() => void started.destroy());
    started.flushHeaders();
    return started;
  }
});
