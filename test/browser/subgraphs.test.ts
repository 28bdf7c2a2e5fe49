import { expect, test } from "vitest";
import { useOutsideHost } from "../support/outside-subgraph.ts";
import { useRetailer } from "../support/retailer.ts";
import { expectAccessible, fill, follow, press, sees, submit, useBrowser } from "./browser.ts";

const host = useOutsideHost();
const retailer = useRetailer({ outboundHosts: host, schemaSwitchSeconds: 0 });
const open = useBrowser();

const RESOLVERS = { Query: { frostHours: () => "9 to 5" }, Product: { frostWarranty: () => ({ months: 24 }) } };
const ON_PRODUCTS = `
  type Product @key(fields: "gtin") { gtin: ID! frostWarranty: FrostWarranty }
  type FrostWarranty { months: Int }`;

/** Submits the open dialog twice: to check the server, and to publish it. */
async function checkAndPublish(page, expected) {
  const dialog = page.getByRole("dialog");
  await press(dialog, "Check");
  await sees(dialog, expected);
  await expectAccessible(page);
  await press(dialog, "Publish");
  await sees(page.getByRole("status"), "Waits for approval");
}

test("a brand publishes a subgraph, and the retailer reviews, approves, rejects, rolls back and adds its own", async () => {
  const server = await host.at("frost").serve("type Query { hours: String days: String }");
  const brand = await open(new URL("/partner", retailer.url));
  await press(brand, "Continue as Lumora, in the demo");
  await follow(brand, "Subgraphs");
  await submit(brand, "Publish a subgraph", { Name: "frost", "GraphQL URL": server.url }, "Check");
  await expect.poll(() => brand.getByRole("alert").getByRole("listitem").count()).toBe(2);
  await expectAccessible(brand);
  await server.serve(`type Query { frostHours(town: String): String! } ${ON_PRODUCTS}`, RESOLVERS);
  await checkAndPublish(brand, "Query.frostHours was added.");
  expect(await brand.getByRole("button", { name: /Approve|Reject/ }).count()).toBe(0);

  const admin = await open(new URL("/console/subgraphs", retailer.url));
  await press(admin, "Continue as Dana");
  await sees(admin, "Review version 1");
  await expectAccessible(admin);
  await follow(admin, /Review version 1/);
  for (const text of [server.url, "link a call to a scan", "Copied fields show nothing"]) await sees(admin, text);
  await press(admin, "Approve version 1");
  await sees(admin, "Tick the box to allow that");
  expect(await retailer.anonymous.errorCode("{ frostHours }")).toBe("GRAPHQL_VALIDATION_FAILED");
  await admin.getByText("The whole schema").click();
  await expectAccessible(admin);
  await admin.getByLabel("Open the 3 fields with no access rule").check();
  await press(admin, "Approve version 1");
  await sees(admin.locator(":focus"), /^Live$/);
  expect(await retailer.anonymous.get("{ frostHours }")).toBe("9 to 5");

  await server.serve(ON_PRODUCTS, { Product: RESOLVERS.Product });
  await follow(brand, "All versions of frost");
  await press(brand, "Publish a new version");
  await checkAndPublish(brand, "Breaking");
  await follow(admin, "All versions of frost");
  await follow(admin, /^Review/);
  await sees(admin, "Breaking Query.frostHours was removed.");
  await submit(admin, "Reject version 2", { Reason: "Our app shows <b>the hours</b>" }, "Reject");
  await sees(admin.locator(":focus"), "Rejected");
  await follow(brand, "All versions of frost");
  await sees(brand, "Our app shows <b>the hours</b>");
  await sees(brand, /\d+ products, /);
  await expectAccessible(brand);

  await server.join(retailer.partner, retailer.admin);
  await follow(admin, "All versions of frost");
  await follow(admin, /^Roll back/);
  await admin.getByLabel("Open the 3 fields with no access rule").check();
  await press(admin, "Roll back to version 1");
  await sees(admin.getByRole("status"), /^Live$/);
  expect(await retailer.admin.get(`{ subgraph(name: "frost") { live { number } } }`)).toEqual({ live: { number: 1 } });

  await press(brand, "Remove");
  await expect.poll(() => retailer.anonymous.errorCode("{ frostHours }")).toBe("GRAPHQL_VALIDATION_FAILED");

  const own = await host.at("stock").serve("type Query { onOrder: Int }");
  await follow(admin, "Subgraphs");
  await press(admin, "Publish your own subgraph");
  await fill(admin.getByRole("dialog"), { Name: "stock", "GraphQL URL": own.url });
  await checkAndPublish(admin, "Query.onOrder was added.");
  for (const text of ["This server is told who calls", "also open to partners"]) await sees(admin, text);
  await follow(admin, "Subgraphs");
  await expect.poll(() => admin.getByRole("cell").first().textContent()).toBe("stock");
});
