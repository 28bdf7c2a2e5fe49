import { composeServices } from "@apollo/composition";
import { buildSchema, lexicographicSortSchema, parse, printSchema } from "graphql";
import { expect, test } from "vitest";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../../platform/subgraph/sdl.ts";
import { api } from "../support/client.ts";
import { fileOf, run } from "../support/command.ts";
import { ACCESS, LINK, useOutsideHost } from "../support/outside-subgraph.ts";
import { useRetailer } from "../support/retailer.ts";

const host = useOutsideHost();
const retailer = useRetailer({ outboundHosts: host, schemaSwitchSeconds: 0 });

const subgraph = (...args) => run(["subgraph", ...args], { env: { AISLEWISE_URL: retailer.url } });
const asAdmin = (...args) => subgraph(...args, "--demo", retailer.data);

/** A new partner. Returns a function that runs the command with its key file. */
async function newBrand(name) {
  const { key } = await retailer.newPartner({ name, rights: ["CONTENT_MANAGE"] });
  const file = await fileOf(JSON.stringify(key), "partner.key");
  return (...args) => subgraph(...args, "--key", file);
}

test("the four subgraphs are printed with no server, and the printed text composes to the public API", async () => {
  const services = await Promise.all(
    SUBGRAPH_NAMES.map(async (name) => {
      const { stdout } = await run(["subgraph", "print", name]);
      expect(stdout).not.toContain("extend type Query");
      return { name, url: `http://${name}.example`, typeDefs: parse(stdout) };
    }),
  );
  const { errors, schema } = composeServices(services);
  expect(errors).toBeUndefined();
  const sorted = (each) => printSchema(lexicographicSortSchema(each));
  expect(sorted(schema.toAPISchema().toGraphQLJSSchema())).toBe(sorted(api));
});

test("a brand goes from a check to a served field, changes it, and is rolled back and removed", async () => {
  const acme = await newBrand("Acme");
  const resolvers = { Query: { acmeHours: () => "9 to 5", acmeDays: () => "Weekdays" } };
  const server = await host.at("acme").serve("type Query { acmeHours: String! }", resolvers);

  const checked = await acme("check", "acme", server.url);
  expect(checked).toMatchObject({ status: 0, stderr: "" });
  expect(checked.stdout).toMatch(/^Notes:\n.*acmeHours.*\n\nChanges:\n {2}- Query.acmeHours was added.\n/);
  expect(await retailer.admin.get(`{ subgraph(name: "acme") { name } }`)).toBeNull();
  expect((await acme("publish", "acme", server.url)).stdout).toMatch(/\nVersion 1 of acme waits for approval.\n$/);

  const [byPartner, notPublic] = await Promise.all([acme("approve", "acme", "--json"), asAdmin("approve", "acme")]);
  expect([byPartner.status, JSON.parse(byPartner.stdout)]).toMatchObject([1, { problems: [{ code: "FORBIDDEN" }] }]);
  expect(notPublic).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("--public") });
  expect((await asAdmin("approve", "acme", "--public")).stdout).toContain("Version 1 of acme is live.");
  expect(await retailer.anonymous.get("{ acmeHours }")).toBe("9 to 5");

  await server.serve("type Query { acmeDays: String }", resolvers);
  const [breaking, allowed, own, whole] = await Promise.all([
    acme("check", "acme", server.url),
    acme("check", "acme", server.url, "--allow-breaking", "--json"),
    acme("print", "acme"),
    subgraph("print"),
  ]);
  expect(breaking).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("- BREAKING: Query.acmeHours was removed."),
    stderr: expect.stringContaining("--allow-breaking"),
  });
  expect([allowed.status, JSON.parse(allowed.stdout)]).toMatchObject([
    0,
    { problems: [], changes: [{ breaking: true }, { breaking: false }] },
  ]);
  expect(own.stdout).toContain("acmeHours: String");
  expect(buildSchema(whole.stdout).getQueryType().getFields()).toMatchObject({ acmeHours: {}, product: {} });

  await asAdmin("publish", "stock", (await host.at("stock").serve("type Query { onOrder: Int }")).url);
  await asAdmin("reject", "stock", "--reason", "Not yet");
  await acme("publish", "acme", server.url);
  await asAdmin("approve", "acme", "2", "--public");
  expect(await retailer.anonymous.get("{ acmeDays }")).toBe("Weekdays");

  // A version that was live keeps its choice of --public.
  await server.serve("type Query { acmeHours: String }", resolvers);
  expect((await asAdmin("approve", "acme", "1")).stdout).toMatch(
    /BREAKING: Query.acmeDays.*Version 1 of acme is live/s,
  );
  expect(await retailer.anonymous.get("{ acmeHours }")).toBe("9 to 5");

  const [listed, shown, missing] = await Promise.all([acme("list"), asAdmin("show", "stock"), acme("show", "stock")]);
  expect(listed.stdout).toMatch(/^NAME +OWNER +LIVE .*\nacme +Acme +1 .*\n$/);
  expect(shown.stdout).toMatch(/1 +rejected .* Not yet\n.*Query.onOrder: Int +called live +no access rule/s);
  expect(missing).toMatchObject({ status: 1, stderr: expect.stringContaining('no subgraph "stock"') });

  expect(await acme("remove", "acme")).toMatchObject({ status: 0, stdout: "acme is removed.\n" });
  expect(await retailer.anonymous.errorCode("{ acmeHours }")).toBe("GRAPHQL_VALIDATION_FAILED");
});

test("a refused schema has one line for each problem, and nothing is stored", async () => {
  const zenith = await newBrand("Zenith");
  const server = await host.at("zenith").serve("type Query { hours: String days: String }");
  const [text, json] = await Promise.all([
    zenith("publish", "zenith", server.url),
    zenith("check", "zenith", server.url, "--json"),
  ]);
  expect(text).toMatchObject({ status: 1, stdout: "" });
  expect(text.stderr).toMatch(/^aislewise: Refused \(SCHEMA_REFUSED\):\n {2}- .*hours.*\n {2}- .*days.*\n$/);
  expect([json.status, JSON.parse(json.stdout).problems.map(({ code }) => code)]).toEqual([
    1,
    ["SCHEMA_REFUSED", "SCHEMA_REFUSED"],
  ]);
  expect(await retailer.admin.get(`{ subgraph(name: "zenith") { name } }`)).toBeNull();
});

test("an outside server's text puts no control character on the terminal", async () => {
  const noisy = await newBrand("Noisy");
  const text = "red\u001b[31m\u009b2J\u202e";
  const server = host.at("noisy").claim(`${LINK} type Query { """${text}""" noisyWord: String }`);
  const subgraphId = await server.publish(retailer.admin);
  await retailer.admin.do("subgraphApprove", { subgraphId, public: true });
  const broken = host.at("broken").claim(`${LINK} type Query { "${text}" "${text}" brokenWord: String }`);

  const results = await Promise.all([
    asAdmin("print", "noisy"),
    subgraph("print"),
    noisy("check", "broken", broken.url),
    noisy("check", "broken", broken.url, "--json"),
  ]);
  for (const { stdout, stderr } of results) {
    expect(stdout + stderr).toMatch(/red\\u001b\[31m/i);
    expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  }
  expect(JSON.parse(results[3].stdout).problems).toHaveLength(1);
});

test("an outside subgraph with access rules is printed so that it composes with the four", async () => {
  const server = await host.at("orders").serve(`${ACCESS}
    type Product @key(fields: "gtin") { gtin: ID! ordered: Int @right(any: [CATALOGUE_MANAGE]) }
    type Shopper @key(fields: "id") { id: ID! tier: String @needToKnow(category: SEGMENT) }`);
  await server.join(retailer.admin, retailer.admin);
  const { errors, schema } = composeServices([
    ...SUBGRAPH_NAMES.map((name) => ({ name, typeDefs: readTypeDefs(name) })),
    { name: "orders", typeDefs: parse((await asAdmin("print", "orders")).stdout) },
  ]);
  expect(errors).toBeUndefined();
  expect(schema.type("Product").field("ordered")).toBeDefined();
});
