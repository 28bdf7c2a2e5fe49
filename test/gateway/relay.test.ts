import { execFile } from "node:child_process";
import { mkdir, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { getNamedType, isObjectType, isRequiredArgument } from "graphql";
import relayCompiler from "relay-compiler";
import { createOperationDescriptor, Environment, fetchQuery, getSelector, Network } from "relay-runtime";
import { expect, test } from "vitest";
import { api } from "../support/client.ts";
import { temporaryFolder } from "../support/command.ts";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();

/** Compiles the documents as a Relay project's file `App.js`. Returns a function that loads an artifact. */
async function compile(...documents) {
  const folder = await temporaryFolder();
  await mkdir(join(folder, "src"));
  await writeFile(join(folder, "src/App.js"), documents.map((text) => `graphql\`${text}\`;`).join("\n"));
  const config = { src: "src", schema: resolve("schema/api.graphql"), language: "javascript", eagerEsModules: false };
  await writeFile(join(folder, "relay.config.json"), JSON.stringify(config));
  await promisify(execFile)(relayCompiler, ["--noWatchman"], { cwd: folder });
  return (name) => createRequire(import.meta.url)(join(folder, "src/__generated__", `${name}.graphql.js`));
}

/** As docs/clients.md sets Relay up. */
function environmentOf(client) {
  return new Environment({
    network: Network.create(({ text }, variables) => client.send(text, variables)),
    getDataID: (object, type) => (object.id == null ? undefined : `${type}:${object.id}`),
  });
}

test("Relay's compiler accepts @connection on every list", async () => {
  const fragments = Object.values(api.getTypeMap())
    .filter(isObjectType)
    .flatMap((type) => Object.values(type.getFields()).map((field) => ({ type, field })))
    .filter(({ field }) => getNamedType(field.type).name.endsWith("Connection"))
    .map(({ type, field }) => {
      const name = `App${type.name}_${field.name}`;
      const required = field.args.filter(isRequiredArgument).map(({ name }) => `${name}: $${name}`);
      const list = `${field.name}(first: 5 ${required.join(" ")}) @connection(key: "${name}")`;
      return { name, text: `fragment ${name} on ${type.name} { ${list} { edges { node { __typename } } } }` };
    });
  const artifact = await compile(...fragments.map(({ text }) => text));
  expect(fragments.length).toBeGreaterThan(40);
  for (const { name } of fragments) expect(artifact(name).metadata.connection[0].direction).toBe("forward");
});

test("Relay pages through a list with the query that its compiler writes", async () => {
  const artifact = await compile(`fragment App_query on Query
    @refetchable(queryName: "AppPageQuery")
    @argumentDefinitions(first: { type: "Int", defaultValue: 2 }, after: { type: "String" }) {
    products(first: $first, after: $after) @connection(key: "App_products") { edges { node { gtin } } }
  }`);
  const environment = environmentOf(retailer.shopper);
  let products;
  do {
    const variables = { first: 2, after: products?.pageInfo.endCursor };
    const root = await fetchQuery(environment, artifact("AppPageQuery"), variables).toPromise();
    environment.retain(createOperationDescriptor(artifact("AppPageQuery"), variables));
    ({ products } = environment.lookup(getSelector(artifact("App_query"), root)).data);
  } while (products.pageInfo.hasNextPage);

  const { nodes } = await retailer.shopper.get("{ products(first: 200) { nodes { gtin } } }");
  expect(nodes.length).toBeGreaterThan(4);
  expect(products.edges.map(({ node }) => node.gtin)).toEqual(nodes.map(({ gtin }) => gtin));
});

test("with getDataID, Relay keeps apart two types that share an id", async () => {
  const artifact = await compile(
    "query AppQuery { viewer { __typename id } staffMembers { nodes { __typename id } } }",
  );
  const admin = await retailer.account("ADMIN", { name: "Kim" });
  const { viewer, staffMembers } = await fetchQuery(environmentOf(admin), artifact("AppQuery"), {}).toPromise();
  expect([viewer, staffMembers.nodes.find(({ id }) => id === admin.id)]).toEqual([
    { __typename: "Viewer", id: admin.id },
    { __typename: "StaffMember", id: admin.id },
  ]);
});

test("a page says where it starts, and whether it begins the list", async () => {
  const page = (first, after) =>
    retailer.anonymous.get(
      `query ($first: Int, $after: String) {
        stores(first: $first, after: $after) { edges { cursor } pageInfo { hasPreviousPage startCursor endCursor } }
      }`,
      { first, after },
    );
  const all = await page(200);
  const cursors = all.edges.map(({ cursor }) => cursor);
  const pages = [all, await page(1, cursors[0]), await page(1, cursors.at(-1))];
  expect(pages.map(({ pageInfo }) => pageInfo)).toEqual([
    { hasPreviousPage: false, startCursor: cursors[0], endCursor: cursors.at(-1) },
    { hasPreviousPage: true, startCursor: cursors[1], endCursor: cursors[1] },
    { hasPreviousPage: true, startCursor: null, endCursor: null },
  ]);
});
