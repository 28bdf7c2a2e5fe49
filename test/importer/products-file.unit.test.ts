import { writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { decimalMarkIn, readPrice } from "../../importer/files/amounts.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { fileOf } from "../support/command.ts";
import { readAs, readPath, workbook } from "../support/files.ts";
import { usd } from "../support/shopper.ts";

const read = (contents, options) => readAs("products", contents, options);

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
const JSON_LINES = ROWS.map(({ row, gtin, ...rest }) => JSON.stringify({ ean: Number(gtin), ...rest })).join("\n");
const SHEETS = [
  [["Notes"]],
  [
    ["Spring list"],
    [],
    ["EAN", "Name", "Brand", "Category", "Price"],
    ...ROWS.map(({ gtin, name, brand, category, price }) => [
      Number(gtin),
      name,
      brand,
      category,
      price && price.minor / 100,
    ]),
  ],
];
const separatedBy = (separator) => CLEAN.replace(/,(?! )/g, separator);

test.each(
  Object.entries({
    clean: CLEAN,
    gzipped: gzipSync(CLEAN),
    "in JSON Lines": JSON_LINES,
    "on the second sheet of a workbook": workbook(SHEETS),
    "with the currency in its header": CLEAN.replace("price", "Price (USD)"),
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
  ["4006381333931,Pen, blue,1.00", "CELLS_MISALIGNED"],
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
    ["is a workbook that is cut off", workbook(SHEETS).subarray(0, 300), "damaged or cut off"],
    ["is gzipped and cut off", gzipSync(CLEAN).subarray(0, 90), "damaged or cut off"],
    ["is a gzip bomb", gzipSync(Buffer.alloc(2 ** 25, "barcode,name\n")), "200 times its size"],
    ["declares XML entities", '<!DOCTYPE rss [<!ENTITY a "b">]><rss/>', "declares entities"],
    ["is a JSON array", '[{"barcode": "96385074"}]', "Save it as JSON Lines"],
    ["has a broken JSON line", `${JSON_LINES}\n{"ean":`, "Line 4"],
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
      const mark = decimalMarkIn(cells[0]);
      expect(cells.map((cell) => readPrice(cell, { mark }))).toEqual(
        amounts.map((minor) => ({ minor, currency: "EUR" })),
      );
    }),
  );
});

test("Shopify's export: a first row describes its variants, image rows are passed over, and a variant may have several barcodes", async () => {
  const file = (
    barcode,
  ) => `Handle,Title,Vendor,Product Category,Type,Option1 Name,Option1 Value,Variant SKU,Variant Price,Variant Compare At Price,${barcode},Image Src
tee,Tee,Acme,,Shirts,Size,S,T-S,19.00,25.00,'036000291452,a.png
tee,,,,,,M,T-M,21.00,,ean:4006381333931; 96385074,
tee,,,,,,,,,,,b.png
mug,Mug,Potter,Home > Mugs,,Title,Default Title,,0.00,,5901234123457,
hat,Hat,Acme,,,Title,Default Title,H-1,9.00,,,`;
  for (const header of ["Variant Barcode", "Barcode", "Variant Barcodes"]) {
    const { rows, rejected } = await read(file(header));
    expect(rows).toEqual([
      {
        row: 1,
        gtin: "00036000291452",
        name: "Tee",
        variant: "S",
        brand: "Acme",
        category: "Shirts",
        price: usd(1900),
        sku: "T-S",
      },
      {
        row: 2,
        gtin: "04006381333931",
        name: "Tee",
        variant: "M",
        brand: "Acme",
        category: "Shirts",
        price: usd(2100),
        sku: "T-M",
        otherGtins: ["00000096385074"],
      },
      { row: 4, gtin: "05901234123457", name: "Mug", brand: "Potter", category: "Home > Mugs", price: usd(0) },
    ]);
    expect(rejected).toMatchObject([{ row: 5, code: "BARCODE_MISSING" }]);
  }
});

const ITEM = `<g:id>TV_1</g:id><title>Fish &amp; <![CDATA[<chips>]]></title><description>Long</description>
  <g:shipping><g:country>US</g:country><g:price>14.95 USD</g:price></g:shipping><g:price>159.00 EUR</g:price><g:sale_price>99.00 EUR</g:sale_price>
  <g:gtin>4006381333931</g:gtin><g:brand>Acme</g:brand><g:product_type>Food &gt; Fried</g:product_type>`;

test.each([
  ["RSS", `<?xml version="1.0"?><rss xmlns:g="g"><channel><title>Shop</title><item>${ITEM}</item></channel></rss>`],
  ["Atom", `<feed xmlns:g="g"><title>Shop</title><entry>${ITEM}</entry></feed>`],
  [
    "TSV",
    "id\ttitle\tdescription\tshipping\tprice\tsale_price\tgtin\tbrand\tproduct_type\nTV_1\tFish & <chips>\tLong\tUS::Ground:14.95 USD\t159.00 EUR\t99.00 EUR\t4006381333931\tAcme\tFood > Fried",
  ],
])("a Google Merchant feed in %s has the item's price, and not that of its shipping", async (_, feed) => {
  expect((await read(feed)).rows).toEqual([
    {
      row: 1,
      gtin: "04006381333931",
      name: "Fish & <chips>",
      brand: "Acme",
      category: "Food > Fried",
      price: { minor: 15_900, currency: "EUR" },
      sku: "TV_1",
    },
  ]);
});

test("Open Food Facts' dump has names that begin with a quote, lists of brands, and tags for categories", async () => {
  const dump =
    'code\turl\tcreator\tcreated_datetime\tproduct_name\tbrands\tmain_category\n4006381333931\tu\tc\td\t"Best beans\tAcme,Acme Foods\ten:canned-foods\n96385074\tu\tc\td\tMints\t\t';
  expect((await read(dump)).rows).toMatchObject([
    { name: '"Best beans', brand: "Acme", category: "Canned foods", price: null },
    { name: "Mints" },
  ]);
});

test("a workbook that was made from a damaged file has its rounded barcode refused, although the check digit agrees", async () => {
  expect(
    (
      await read(
        workbook([
          [
            ["barcode", "name"],
            [4_006_350_000_000, "Pen"],
            [4_006_480_000_000, "Tea"],
          ],
        ]),
      )
    ).rejected.map(({ code }) => code),
  ).toEqual(Array(2).fill("BARCODE_SCIENTIFIC_NOTATION"));
});

test("seeded damage to a file of any format gives rows or a clear refusal, and never a crash", async () => {
  const samples = [
    CLEAN,
    `<rss><channel><item>${ITEM}</item></channel></rss>`,
    JSON_LINES,
    workbook(SHEETS),
    gzipSync(CLEAN),
  ].map((sample) => Buffer.from(sample));
  const path = await fileOf("");
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...samples),
      fc.nat(2000),
      fc.nat(20),
      fc.uint8Array({ maxLength: 4 }),
      async (sample, place, length, patch) => {
        const at = place % sample.length;
        await writeFile(path, Buffer.concat([sample.subarray(0, at), patch, sample.subarray(at + length)]));
        await readPath("products", path).catch((error) => expect(error).toBeInstanceOf(OperatorError));
      },
    ),
  );
});
