import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { useRetailer } from "../support/retailer.ts";
import { expectAccessible, press, sees, submit, useBrowser } from "./browser.ts";

const retailer = useRetailer({ seeds: true });
const open = useBrowser();

test("the console opens on the dashboard, which says what is simulated, filters and exports, and a brand has its own", async () => {
  // A zone whose date is not that of UTC now, and will not change during the test.
  const timeZone = new Date().getUTCHours() < 11 ? "Etc/GMT+12" : "Etc/GMT-14";
  const page = await open(new URL("/console", retailer.url), { timezoneId: timeZone });
  await press(page, "Continue as Dana");
  await sees(page, "is simulated");
  const today = new Date().toLocaleDateString("en-CA", { timeZone });
  expect(await page.getByLabel("To", { exact: true }).inputValue()).toBe(today);
  await sees(page, "Too early to tell");
  await submit(page, "Add a segment", { Name: "Regulars", "Minimum days with a purchase": "2" }, "Add");
  await sees(page, "REGULARS: bought on 2 days or more");
  await page.getByLabel("Region").selectOption("east");
  await page.getByLabel("Offers by").selectOption("Store");
  await sees(page.getByRole("region", { name: "Offer breakdown" }), "Larkspur Boston");
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Export as CSV")]);
  expect(await readFile(await file.path(), "utf8")).toMatch(
    /^\uFEFFkey,name,scans,.*\r\n[^\n]*Larkspur Boston[^\n]*\r\n$/,
  );

  await page.goto(String(new URL("/partner/dashboard", retailer.url)));
  await press(page, /Continue as Lumora/);
  await sees(page, "From scan to till");
  await sees(page, "Today's figures will be available by");
  await sees(page, "Why some figures say “about” or “too few to tell”");
  await expectAccessible(page);
});
