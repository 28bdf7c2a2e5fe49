import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { run } from "../support/command.ts";
import { readPath } from "../support/files.ts";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();
const DATA = "../shared/data";
const load = async (kind, file, ...flags) =>
  JSON.parse(
    (await run(["import", kind, `${DATA}/purchases/${file}`, "--demo", retailer.data, "--json", ...flags])).stdout,
  );
const total = (rows, of) => rows.reduce((sum, row) => sum + of(row), 0);

test("the damaged export yields no wrong product: every code in scientific notation is refused, and every lost zero restored", async () => {
  const path = `${DATA}/catalogue/openfoodfacts-spreadsheet-damaged.csv`;
  const truth = parse(readFileSync(path), { bom: true, from: 2 }).map(([written, url]) => ({
    written,
    gtin: /product\/(\d+)/.exec(url)[1].padStart(14, "0"),
  }));
  const { rows, rejected } = await readPath("products", path);

  expect(rows.filter(({ row, gtin }) => truth[row - 1].gtin !== gtin)).toEqual([]);
  expect(rejected.filter(({ code }) => code === "BARCODE_SCIENTIFIC_NOTATION")).toHaveLength(1253);
  const short = ({ row }) => /^\d{11}$/.test(truth[row - 1].written);
  // Of the 124, one is the product of an earlier row once it has its zero. Four more codes of 11 digits have no check digit.
  expect(rows.filter(short)).toHaveLength(123);
  expect(rejected.filter(short).filter(({ code }) => code !== "BARCODE_MALFORMED")).toMatchObject([
    { message: "Rows 46 and 1174 both have the barcode 00041570112731." },
  ]);
});

test("Complete Journey and CDNOW import with the files' own totals, and a second time add nothing", async () => {
  const journey = parse(gunzipSync(readFileSync(`${DATA}/purchases/completejourney-lines.csv.gz`)), { columns: true });
  const cdnow = readFileSync(`${DATA}/purchases/CDNOW_master.txt`, "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.trim().split(/\s+/));

  expect(await load("products", "completejourney-products.csv.gz", "--allow-no-barcode")).toMatchObject({
    created: 92_331,
    rejected: [],
  });
  expect(await load("purchases", "completejourney-lines.csv.gz")).toMatchObject({ created: 75_000, rejected: [] });
  expect(await load("purchases", "CDNOW_master.txt")).toMatchObject({ created: cdnow.length, rejected: [] });
  expect(await load("purchases", "CDNOW_master.txt")).toMatchObject({ created: 0, unchanged: cdnow.length });
  expect(
    await retailer.sql(
      "store",
      `SELECT sum(minor)::float8 AS minor, sum(quantity) AS units, count(DISTINCT "shopperId")::int AS customers FROM "PastLine" GROUP BY sku IS NULL ORDER BY sku IS NULL`,
    ),
  ).toEqual([
    {
      minor: total(journey, (line) => Math.round(100 * line.sales_value)),
      units: total(journey, (line) => Number(line.quantity)),
      customers: 2377,
    },
    {
      minor: total(cdnow, (line) => Math.round(100 * line[3])),
      units: total(cdnow, (line) => Number(line[2])),
      customers: 23_570,
    },
  ]);
});
