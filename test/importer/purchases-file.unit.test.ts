import fc from "fast-check";
import { expect, test } from "vitest";
import { readAs, workbook } from "../support/files.ts";
import { usd } from "../support/shopper.ts";

const read = (contents, options) => readAs("purchases", contents, options);
const timesIn = async (cells, options) => {
  const { rows, rejected } = await read(`date;amount\n${cells.map((cell) => `${cell};1`).join("\n")}`, options);
  return [...rows.map(({ at }) => at.replace(":00.000Z", "")), ...rejected.map(({ code }) => code)];
};

test("a line may be a return, have no customer, or have a SKU and no barcode, and an id saved as 1042.0 is 1042", async () => {
  const { rows } = await read(`InvoiceNo,StockCode,Quantity,InvoiceDate,UnitPrice,CustomerID
536365,85123A,6,12/1/2010 8:26,2.55,1042.0
C536379,D,-1,12/13/2010 9:41,27.5,
536380,PADS,3,12/13/2010 9:41,0.005,NaN`);
  expect(rows).toMatchObject([
    {
      customer: "1042",
      receipt: "536365",
      sku: "85123A",
      barcode: null,
      at: "2010-12-01T08:26:00.000Z",
      quantity: 6,
      amount: usd(1530),
    },
    { customer: null, quantity: -1, amount: usd(-2750) },
    { customer: null, quantity: 3, amount: usd(2) },
  ]);
});

test.each(["-1;2,50", "1;-2,50", "-1;(2,50)", "1;2,50-", "-1;−2,50 €"])(
  "the return %s is negative on both",
  async (cells) => {
    expect((await read(`date;qty;amount\n2026-03-01;${cells}`, { currency: "EUR" })).rows).toMatchObject([
      { quantity: -1, amount: { minor: -250 } },
    ]);
  },
);

test.each([
  "2026-03-14T17:05:00Z",
  "2026-03-14 18:05:00+01:00",
  "2026/3/14 17:05",
  "14.03.2026 17:05",
  "3/14/26 5:05 PM",
  "14-Mar-26 17:05",
  "March 14th, 2026 at 5:05 p.m.",
  "Sat, 14 Mar 2026 12:05:00 -0500",
  "14. März 2026, 17:05",
  "1773507900",
  "46095.7118056",
])("%s is the same instant", async (cell) => expect(await timesIn([cell])).toEqual(["2026-03-14T17:05"]));

test("the order of day and month is decided for the column, and refused with its flag where nothing decides it", async () => {
  expect(await timesIn(["01/02/2026", "13/02/2026"])).toEqual(["2026-02-01T12:00", "2026-02-13T12:00"]);
  expect(await timesIn(["01/02/2026", "02/13/2026"])).toEqual(["2026-01-02T12:00", "2026-02-13T12:00"]);
  expect(await timesIn(["01/02/2026"], { dateOrder: "mdy" })).toEqual(["2026-01-02T12:00"]);
  expect(await timesIn(["2026-02-30", "2026-02-01 25:00", "soon"])).toEqual(Array(3).fill("DATE_MALFORMED"));
  expect((await timesIn(["01/02/2026", "13/02/2026", "02/13/2026"])).at(-1)).toBe("DATE_AMBIGUOUS");
  expect((await read("date,amount\n01/02/2026,1")).rejected[0].message).toContain("--date-order");
});

test("a time without an offset is in the zone that is given, and may have a column of its own", async () => {
  expect((await read("Date,Time,Total\n2026-07-01,23:30,1", { timeZone: "America/New_York" })).rows).toMatchObject([
    { day: "2026-07-01", at: "2026-07-02T03:30:00.000Z" },
  ]);
});

test("a workbook's dates count from its own epoch, and its padded ids keep their zeros", async () => {
  const sheet = (serial) => [
    [
      ["customer", "date", "amount"],
      [{ padded: 42 }, serial, 0.1 + 0.2],
    ],
  ];
  const line = { customer: "00042", at: "2026-03-14T18:00:00.000Z", amount: usd(30) };
  expect([
    (await read(workbook(sheet(46_095.75)))).rows,
    (await read(workbook(sheet(44_633.75), { date1904: true }))).rows,
  ]).toMatchObject([[line], [line]]);
});

test("dates are read back as any of these locales writes them", async () => {
  const dates = fc.array(fc.date({ min: new Date("1990-01-01"), max: new Date("2040-01-01"), noInvalidDate: true }), {
    maxLength: 5,
  });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom("en-US", "en-GB", "de", "fr", "es", "it", "nl", "sv", "ja"),
      fc.constantFrom("short", "medium", "long"),
      dates,
      async (locale, dateStyle, some) => {
        fc.pre(locale !== "sv" || dateStyle === "short");
        const all = [new Date("2026-03-14"), ...some];
        const { rows } = await read(
          `date;amount\n${all.map((date) => `${date.toLocaleDateString(locale, { dateStyle, timeZone: "UTC" })};1`).join("\n")}`,
        );
        expect(rows.map(({ day }) => day)).toEqual(all.map((date) => date.toISOString().slice(0, 10)));
      },
    ),
    { numRuns: 100 },
  );
});
