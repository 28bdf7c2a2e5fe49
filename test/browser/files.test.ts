import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { workbook } from "../support/files.ts";
import { useRetailer } from "../support/retailer.ts";
import { expectAccessible, press, sees, useBrowser } from "./browser.ts";

const retailer = useRetailer();
const open = useBrowser();

test("a workbook is uploaded, its columns are put right, its good rows imported, and its rejected rows downloaded", async () => {
  const page = await open(new URL("/console/files", retailer.url));
  await press(page, "Continue as Dana");
  const rows = [
    ["Artikelnummer", "Name", "Price"],
    [36_000_291_452, "<b>Tissues</b>", 3.49],
    ["4.00638E+12", "Pen", 1],
  ];
  await page
    .getByLabel("File")
    .setInputFiles({ name: "list.xlsx", mimeType: "application/octet-stream", buffer: Buffer.from(workbook([rows])) });
  await sees(page, "No column looks like the barcode");
  await page.getByLabel("Barcode").selectOption("Artikelnummer");
  await press(page, "Update the preview");
  await sees(page, "<b>Tissues</b>");
  await sees(page, "Leading zeros were restored in 1");
  await expectAccessible(page);

  await press(page, "Import only the valid rows");
  await sees(page, "Imported: 1 new");
  const saved = async (button) =>
    readFile(await (await Promise.all([page.waitForEvent("download"), press(page, button)]))[0].path(), "utf8");
  expect(await saved("Download the rejected rows")).toMatch(/\r\n2,.*as text.*,4.00638E\+12,Pen,1\r\n$/);
  expect(await saved("Export as CSV")).toContain("00036000291452,,<b>Tissues</b>,,,3.49,USD");
});
