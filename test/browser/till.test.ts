import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { DAY } from "../../platform/runtime/clock.ts";
import { useRetailer } from "../support/retailer.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, submit, useBrowser } from "./browser.ts";

const retailer = useRetailer();
const open = useBrowser();
const at = (path, options) => open(new URL(path, retailer.url), options);

test("a brand's new campaign reaches the phone, is redeemed, has one unit returned, and the statement agrees", async () => {
  const brand = await at("/partner/campaigns");
  await press(brand, /Continue as Lumora/);
  await follow(brand, "New campaign");
  await fill(brand, { Title: "Two printers for less", "Maximum quantity": "2" });
  await brand.getByLabel("Benefit type").selectOption("Amount off");
  await fill(brand, { Amount: "12.50", "Included products": retailer.products.printer });
  await press(brand, /^Lumora/);
  const preview = brand.getByRole("region", { name: "Preview" });
  await sees(preview, "Yes, for up to $25.00");
  await brand.getByText("Target shoppers").click();
  await fill(brand, { "Only these segments": "FREQUENT" });
  await sees(preview, "not known to be in the segment FREQUENT");
  await brand.getByText("Budgets and limits").click();
  await fill(brand, { "Total budget (amount)": "100" });
  await expectAccessible(brand);
  await press(brand, "Create");
  await sees(brand, "$0.00 of $100.00");

  await retailer.shopper.checkIn(retailer.stores.west);
  const alice = await at(`/shop/product/${retailer.products.printer}`, PHONE);
  await press(alice, "Continue as Alice");
  await press(alice.getByRole("article", { name: "Two printers for less" }), "Save offer");
  await follow(alice, "Show at the till");
  const shopperCode = await alice.getByRole("region", { name: "Your code" }).locator("code").innerText();

  const till = await at("/till");
  await press(till, "Continue as Till 1");
  await sees(till, "Ready for the next customer");
  await till.getByRole("heading", { name: "Sale" }).click();
  for (const code of [retailer.products.printer, retailer.products.printer, shopperCode, "036000291453"])
    await till.keyboard.type(`${code}\n`);
  await sees(till.getByRole("region", { name: "Totals" }), "$25.00");
  await sees(till.getByRole("alert"), /digit/);
  await expectAccessible(till);
  await press(till, "Remove 036000291453");
  await press(till, "Take payment");
  await press(till, "Payment received");
  await follow(till, "Open the last receipt");
  const { price } = await retailer.till.get(`{ product(barcode: "${retailer.products.printer}") { price { minor } } }`);
  await till
    .getByRole("button", { name: /^Return / })
    .first()
    .click();
  await press(till, "Confirm return");
  await sees(till, `Refund $${((price.minor - 1250) / 100).toFixed(2)}`);
  await expectAccessible(till);

  const office = await at("/console/campaigns");
  await press(office, "Continue as Dana");
  await sees(office, "$12.50 of $100.00");
  await submit(office, "Review Two printers for less", { "Note to the partner": "Fine by us." }, "Send");
  await sees(office, "Fine by us.");
  await expectAccessible(office);

  const day = retailer.clock().toLocaleDateString("sv", { timeZone: "America/Los_Angeles" });
  retailer.advance(2 * DAY);
  const tomorrow = await at("/partner/statement");
  await tomorrow.clock.setFixedTime(retailer.clock());
  await press(tomorrow, /Continue as Lumora/);
  await fill(tomorrow, { "First day": day });
  await sees(tomorrow, "Total: $12.50");
  await sees(tomorrow.getByRole("region", { name: "Statement" }), "-$12.50");
  await expectAccessible(tomorrow);
  const [saved] = await Promise.all([tomorrow.waitForEvent("download"), press(tomorrow, "Download CSV")]);
  expect(await readFile(await saved.path(), "utf8")).toContain(",USD,1,25.00,-12.50,0.00,12.50");
});
