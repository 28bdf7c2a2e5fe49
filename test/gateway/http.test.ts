import { serverAudits } from "graphql-http";
import { describe, expect, test } from "vitest";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();

describe("graphql-http's server audits", () => {
  test.each(serverAudits({ url: () => retailer.url }))("$id $name", async ({ fn }) => {
    const { status, reason } = await fn();
    expect(reason ?? status).toBe("ok");
  });
});

const post = (body, headers) =>
  fetch(retailer.url, { method: "POST", headers: { "content-type": "application/json", ...headers }, body });

test.each(["Bearer awt_unknown", "Bearer ", "Basic YTpi"])(
  "the authorization %j is refused, even for a public field",
  async (authorization) => {
    const response = await post('{"query":"{ setupNeeded }"}', { authorization });
    expect([response.status, (await response.json()).errors[0].extensions.code]).toEqual([401, "UNAUTHENTICATED"]);
  },
);

test("a body over the limit is refused by name", async () => {
  const response = await post(JSON.stringify({ query: `{ setupNeeded }${" ".repeat(2 ** 21)}` }));
  expect([response.status, (await response.json()).errors[0].message]).toEqual([
    413,
    "A request may have at most 2097152 bytes.",
  ]);
});

test("an idle connection is kept for longer than a load balancer's minute", async () => {
  const { headers } = await fetch(new URL("/ready", retailer.url));
  expect(headers.get("keep-alive")).toBe("timeout=75");
});

test("federation's own fields are not in the API", async () => {
  for (const query of ["{ _service { sdl } }", "{ _entities(representations: []) { __typename } }"]) {
    expect(await retailer.admin.errorCode(query)).toBe("GRAPHQL_VALIDATION_FAILED");
  }
  expect((await fetch(new URL("/subgraphs/store", retailer.url), { method: "POST" })).status).toBe(404);
});

test("GraphiQL and all that it loads come from the package", async () => {
  const response = await fetch(new URL("/graphiql", retailer.url));
  expect(response.headers.get("content-security-policy")).toContain("default-src 'none'; script-src 'self'");
  const assets = [...(await response.text()).matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map(([, path]) => path);
  expect(assets.length).toBeGreaterThan(1);
  for (const path of assets)
    expect([path, (await fetch(new URL(path, retailer.url))).status]).toEqual([expect.stringMatching(/^\/\w/), 200]);
});
