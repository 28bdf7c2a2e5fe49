import { expect, test } from "vitest";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { useRetailer } from "../support/retailer.ts";
import { calendarOf, goingOn } from "../support/wallet.ts";
import { expectAccessible, follow, PHONE, press, sees, signIn, useBrowser } from "./browser.ts";

const retailer = useRetailer();
const open = useBrowser();

async function phoneOf(shopper, path) {
  const page = await open(new URL(path, retailer.url), PHONE);
  await signIn(page, "shop", shopper);
  return page;
}

test("a shopper writes a rule, previews it, and sees the filter hold an offer during a calendar event", async () => {
  const shopper = await retailer.visitor();
  await shopper.do("detailsUpdate", { postcode: "94110" });
  const page = await phoneOf(shopper, "/shop/account/wallet");
  await press(page, "Add a rule");
  await page.getByLabel("Who is asking").selectOption("Lumora");
  await page.getByLabel("Information", { exact: true }).selectOption("my postcode");
  await page.getByLabel("What to share").selectOption("Only the district");
  await expectAccessible(page);
  await press(page, "Add");
  await sees(page, "Lumora may know my postcode, but only the district.");
  await page.getByLabel("View as", { exact: true }).selectOption("Lumora");
  await press(page, "Show");
  await sees(page, /^941$/);

  await press(page, "Add a calendar");
  await page.getByLabel("Calendar file").setInputFiles({
    name: "work.ics",
    mimeType: "text/calendar",
    buffer: Buffer.from(calendarOf(goingOn(retailer.clock()))),
  });
  await press(page, "Add");
  await press(page, "Keep meetings quiet");
  await press(page, "Use Quiet filter");
  await press(page, "Subscribe");
  await sees(page, "Quiet filter may know what I want to hear about now.");
  await expectAccessible(page);

  await page.goto(String(new URL(`/shop/product/${retailer.products.tv}`, retailer.url)));
  await sees(page, "Specifications");
  await expect
    .poll(async () => JSON.stringify(await shopper.get("{ myWalletTraces { nodes { steps { text } } } }")))
    .toContain("told: urgent");
  expect(await page.getByText("Your offers").count()).toBe(0);
  await follow(page, "Account");
  await follow(page, "Wallet");
  await press(page, "Remove: My calendar: work.ics");
  await expect.poll(() => page.getByRole("button", { name: "Remove: My calendar: work.ics" }).count()).toBe(0);
  await sees(page, "Quiet filter, ");
  await follow(page, "Store");
  retailer.advance(MINUTE);
  await sees(page, "5% off this television");
});

test("a newcomer finds the products that they registered, and an administrator sees the registry", async () => {
  const page = await phoneOf(retailer.shopper2, "/shop/account/products");
  await press(page, "Find my registered products");
  await sees(page, "Warranty until");
  await expectAccessible(page);
  await press(page, "Stop searching and delete the results");
  await sees(page, "Find my registered products");

  await page.goto(String(new URL("/console/matching", retailer.url)));
  await press(page, "Continue as Dana");
  await sees(page, "Hosted here");
  await expectAccessible(page);
});
