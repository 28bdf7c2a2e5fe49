import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { decimalMarkOf, readPrice } from "../../cli/files/prices.ts";
import { readProducts } from "../../cli/import/read-products.ts";
import { fileOf } from "../support/command.ts";
import { usd } from "../support/shopper.ts";

const read = async (contents, options) =>
  readProducts(await fileOf(contents), { map: {}, assumedCurrency: "USD", ...options });

const CLEAN = `barcode,name,brand,category,price
036000291452,"Crème brûlée, 2 pack",Café Noël,Food > Desserts,3.49
4006381333931,"Television 40""",,,1299.00
96385074,Sample,Acme,,
`;
const ROWS = [
  {
    row: 1,
    gtin: "00036000291452",
    name: "Crème brûlée, 2 pack",
    brand: "Café Noël",
    category: "Food > Desserts",
    price: usd(349),
  },
  { row: 2, gtin: "04006381333931", name: 'Television 40"', brand: null, category: null, price: usd(129_900) },
  { row: 3, gtin: "00000096385074", name: "Sample", brand: "Acme", category: null, price: null },
];
const separatedBy = (separator) => CLEAN.replace(/,(?! )/g, separator);

test.each(
  Object.entries({
    clean: CLEAN,
    "with a byte-order mark": `\uFEFF${CLEAN}`,
    "in UTF-16": iconv.encode(separatedBy("\t"), "utf-16le", { addBOM: true }),
    "in UTF-16 without a mark": iconv.encode(CLEAN, "utf-16be"),
    "in Windows-1252": iconv.encode(CLEAN, "windows-1252"),
    "with decomposed accents": CLEAN.normalize("NFD"),
    "with Windows line ends and no last one": CLEAN.trimEnd().replaceAll("\n", "\r\n"),
    "with semicolons and decimal commas": `sep=;\n${separatedBy(";").replace("3.49", "3,49").replace("1299.00", "1.299,00")}`,
    "with a title and empty rows": `Product export, March\n,,,,\n${CLEAN.replace("\n4006", "\n\n,,,,\n4006")}`,
    "with other headers": CLEAN.replace(/.*/, "EAN , Product Name,VENDOR,product_type,Unit-Price"),
    "with spaces after the commas": separatedBy(", "),
    "with currency signs": CLEAN.replace("3.49", "$3.49").replace("1299.00", '"1,299.00 USD"'),
    "with full-width digits": CLEAN.replace("3.49", "３．４９"),
    "with a bare inch mark": CLEAN.replace('"Television 40"""', 'Television 40"'),
    "as a spreadsheet left its codes": CLEAN.replace("036000291452", "36000291452")
      .replace("4006381333931", "'4006381333931")
      .replace("96385074", "96385074.0"),
  }),
)("a file %s gives the same products", async (_, contents) => {
  expect(await read(contents)).toMatchObject({ rows: ROWS, rejected: [] });
});

test.each([
  ["4.00638E+12,Pen,1.00", "BARCODE_SCIENTIFIC_NOTATION"],
  ["4006381333932,Pen,1.00", "BARCODE_CHECK_DIGIT"],
  ["36000291453,Pen,1.00", "BARCODE_MALFORMED"],
  [",Pen,1.00", "BARCODE_MISSING"],
  ["00000096385074,Again,1.00", "DUPLICATE_BARCODE"],
  ["4006381333931,,1.00", "INVALID_INPUT"],
  ["4006381333931,Pen,99999999", "INVALID_INPUT"],
  ["4006381333931,Pen, blue,1.00", "TOO_MANY_CELLS"],
  ["4006381333931,\x1b[32mPen,1.00", "CONTROL_CHARACTER"],
  ["4006381333931,Pen,free", "PRICE_MALFORMED"],
  ["4006381333931,Pen,-1.00", "PRICE_MALFORMED"],
  ["4006381333931,Pen,1.005", "PRICE_MALFORMED"],
  ['4006381333931,Pen,"1,50"', "PRICE_MALFORMED"],
  ["4006381333931,Pen,1.00 €", "CURRENCY_MISMATCH"],
])("the row %s is rejected as %s, and the others are still read", async (line, code) => {
  const { rows, rejected } = await read(`barcode,name,price\n96385074,Mints,0.00\n${line}\n036000291452,Tissues,3.49`, {
    currency: "USD",
  });
  expect(rejected).toMatchObject([{ row: 2, code }]);
  expect(rows.map(({ row, price }) => [row, price.minor])).toEqual([
    [1, 0],
    [3, 349],
  ]);
});

test("a price that can be read in two ways is refused until a flag settles it", async () => {
  const file = "barcode;name;price\n96385074;Mints;1.250\n";
  expect((await read(file)).rejected).toMatchObject([
    { code: "PRICE_AMBIGUOUS", message: expect.stringContaining("--decimal") },
  ]);
  expect((await read(file, { decimal: "," })).rows[0].price).toEqual(usd(125_000));
  expect((await read(file, { decimal: ".", currency: "KWD" })).rows[0].price).toEqual({ minor: 1250, currency: "KWD" });
});

test("--map overrides a guessed column", async () => {
  const file = "code,name,Artikel\n96385074,Mints,036000291452\n";
  expect((await read(file, { map: { barcode: "artikel" } })).rows[0].gtin).toBe("00036000291452");
});

describe("a file is refused whole when it", () => {
  test.each([
    ["is empty", "\n", "The file is empty"],
    ["has no barcode column", "sku,name\n1,Mints", '"sku", "name". Name it with --map barcode=HEADER'],
    ["has two barcode columns", "barcode,name,Barcode\n1,Mints,2", "Two columns"],
    ["is cut off in a quote", 'barcode,name\n96385074,"Mints', "never closed"],
    ["is UTF-8 but for one byte", Buffer.concat([Buffer.from(CLEAN), Buffer.from([0xe9])]), "line 5 is not"],
    ["is a workbook", "PK\x03\x04", "Save it as CSV"],
    ["has an endless line", `barcode,name\n${"9".repeat(1_100_000)}`, "characters long"],
  ])("%s", async (_, contents, message) => {
    await expect(read(contents)).rejects.toThrow(message);
  });
});

test("prices are read back as any locale writes them", () => {
  const locale = fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "en-IN", "pt-BR");
  fc.assert(
    fc.property(locale, fc.array(fc.nat(1_000_000_000), { minLength: 1 }), (tag, amounts) => {
      const format = new Intl.NumberFormat(tag, { style: "currency", currency: "EUR" });
      const cells = amounts.map((minor) => format.format(minor / 100));
      const mark = decimalMarkOf(cells);
      expect(cells.map((cell) => readPrice(cell, { mark }))).toEqual(
        amounts.map((minor) => ({ minor, currency: "EUR" })),
      );
    }),
  );
});
