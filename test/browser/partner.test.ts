import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { generateKey } from "../../platform/crypto/key-pairs.ts";
import { EventCursors } from "../../platform/events/cursors.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { useRetailer } from "../support/retailer.ts";
import { usd } from "../support/shopper.ts";
import { expectAccessible, fill, follow, press, sees, submit, useBrowser } from "./browser.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ outboundHosts: endpoint });
const open = useBrowser();

async function downloaded(page, action) {
  const [file] = await Promise.all([page.waitForEvent("download"), action()]);
  return file.path();
}

test("a brand makes a key, gets a contract, delegates, describes its product, receives intents and rotates its key", async () => {
  await retailer.admin.do("productSave", { barcode: "96385074", name: "Mints", brand: "Frost", price: usd(100) });
  const brand = await open(new URL("/partner", retailer.url));
  const keyFile = await downloaded(brand, () => press(brand, "Create a new key"));
  const publicKey = await brand.getByLabel("Your public key").inputValue();
  await brand.getByLabel("Key file").setInputFiles(keyFile);
  await press(brand, "Sign in");
  await sees(brand, "No contract is registered to this key yet");
  await expectAccessible(brand);

  const admin = await open(new URL("/console/tiers", retailer.url));
  await press(admin, "Continue as Dana");
  await submit(admin, "Add a region", { Name: "California", Postcodes: "90*, 94*" }, "Save");
  await sees(admin, "90*, 94*");
  await submit(admin, "Edit Regular", { "Maximum discount (%)": "25" }, "Save");
  await sees(admin, "Up to 25% off");
  await expectAccessible(admin);
  await follow(admin, "Partners");
  await submit(admin, "Invite a partner", { Name: "Frost Foods" }, "Invite");
  await follow(admin, "Frost Foods");
  await fill(admin, { "Brand from the catalogue": "frost" });
  await press(admin, "Assign");
  await submit(admin, "Sign a contract", { "Partner's public key": publicKey }, "Sign");
  await sees(admin, "may receive intents through queues");
  await submit(admin, "Change terms", { "Only these regions": "California" }, "Apply changes");
  await sees(admin, "Regions: california · Up to 25% off");
  await expectAccessible(admin);

  await press(brand, "Sign in");
  await sees(brand, "Regions: california · Up to 25% off");
  await expectAccessible(brand);
  const newKey = JSON.parse(await readFile(await downloaded(brand, () => press(brand, "Replace the key")), "utf8"));
  await sees(brand, newKey.x);

  await follow(brand, "Delegation");
  const key = generateKey();
  const terms = {
    "Grant holder's name": "Pacific",
    "Valid until": "2099-01-01",
    "Grant holder's public key": key.x,
    "Spending limit": "50",
  };
  const grants = await downloaded(brand, () => submit(brand, "Delegate", terms, "Sign and download the grant chain"));
  const pacific = await retailer.holder(JSON.parse(await readFile(grants, "utf8")), key);
  await sees(brand, "Spending limit: $50.00");
  await expectAccessible(brand);
  await press(brand, "Revoke Pacific");
  await sees(brand, "Revoked");
  expect(await pacific.errorCode("{ intentCursor }")).toBe("UNAUTHENTICATED");

  await follow(brand, "Product content");
  await submit(brand, "Edit Mints", { Description: "Very cold", Specs: "Weight: 40 g" }, "Save");
  await sees(brand.getByRole("table"), "Very cold");
  await expectAccessible(brand);
  await follow(brand, "Webhooks");
  await submit(brand, "Add a webhook", { URL: `http://${endpoint.host}/hook` }, "Add");
  expect(await brand.getByLabel("Signing secret").inputValue()).toMatch(/^whsec_/);
  await press(brand, "Close");

  await follow(brand, "Live intents");
  await sees(brand, "Waiting for scans");
  await (await retailer.visitor()).scan("96385074");
  await submit(brand, "Make an offer", {}, "Send");
  await sees(brand, "Offer sent");
  for (const [page, text] of [
    ["Webhooks", "Delivered"],
    ["Offers", "So far"],
  ]) {
    await follow(brand, page);
    await sees(brand, text);
    await expectAccessible(brand);
  }
});

test("live intents go on from now when the page's cursor has expired", async () => {
  const { organization } = await retailer.partner.get("{ viewer { organization { id } } }");
  const intentCursor = new EventCursors(retailer.keys).ofMark(`intents/${organization.id}`, 0, 0);
  const brand = await open(new URL("/partner", retailer.url));
  await brand.route("**/graphql", (route) =>
    route.request().postDataJSON().operationName === "IntentCursor"
      ? route.fulfill({ json: { data: { intentCursor } } })
      : route.fallback(),
  );
  await press(brand, "Continue as Lumora, in the demo");
  await follow(brand, "Live intents");
  await sees(brand, "Waiting for scans");

  async function cardsAfterScan() {
    await (await retailer.visitor()).scan(retailer.products.printer);
    return brand.getByRole("button", { name: "Make an offer" }).count();
  }
  await expect.poll(cardsAfterScan, { interval: 500 }).toBeGreaterThan(0);
});
