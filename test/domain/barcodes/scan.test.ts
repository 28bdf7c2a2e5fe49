import fc from "fast-check";
import { expect, test } from "vitest";
import { expandUpcE } from "../../../domain/barcodes/gtin.ts";
import { canonicalScan, readScan } from "../../../domain/barcodes/scan.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { run } from "../../support/command.ts";

const SPELLINGS = [
  "9520123456788",
  "]E09520123456788",
  "]E3952012345678812",
  "]I109520123456788",
  "(01)09520123456788(10)A1",
  "010952012345678810A1\x1d17270331",
  "]C1010952012345678817270331",
  "]d2010952012345678810A1^21X",
  "https://brand.example/x/01/09520123456788/10/A1?17=270331",
  "]Q1https://brand.example/01/09520123456788",
];

test.each(SPELLINGS)("%j is the same product", (text) =>
  expect(readScan(text).readings).toEqual([{ gtin: "09520123456788" }]),
);

test("a UPC-E gets its zeros back where its seventh digit says", () => {
  expect(["04252614", "01234531", "01234543", "01234558", "01234565"].map(expandUpcE)).toEqual([
    "00042100005264",
    "00012300000451",
    "00012340000053",
    "00012345000058",
    "00012345000065",
  ]);
});

test("eight digits that are both kinds have two readings, unless the scanner says which", () => {
  expect(
    ["01234565", "]E401234565", "]E001234565"].map((text) => readScan(text).readings.map(({ gtin }) => gtin)),
  ).toEqual([["00000001234565", "00012345000065"], ["00000001234565"], ["00012345000065"]]);
});

test("seeded damage to a scan gives a product or a refusal, and its canonical form reads alike", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...SPELLINGS, "(01)99520123456781(3103)001250"),
      fc.nat(60),
      fc.nat(4),
      fc.stringMatching(/^[\d()\]^/?&=%A\\-]{0,4}$/),
      (whole, at, length, patch) => {
        const text = whole.slice(0, at) + patch + whole.slice(at + length);
        try {
          expect(readScan(canonicalScan(text)).readings).toEqual(readScan(text).readings);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
      },
    ),
    { numRuns: 3000 },
  );
});

test("`aislewise barcode` prints the product, or says why the text is none", async () => {
  const [label, pallet] = await Promise.all([
    run(["barcode", "2388060112344", "--layout", "fi", "--json"]),
    run(["barcode", "(00)006141411234567890", "--json"]),
  ]);
  expect(JSON.parse(label.stdout)).toEqual({ gtin: "02388060100006", inStore: true, weight: "1.234", elements: [] });
  expect(pallet).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("names no product") });
});
