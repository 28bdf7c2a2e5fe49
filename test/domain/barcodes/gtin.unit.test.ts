import fc from "fast-check";
import { expect, test } from "vitest";
import { checkDigit, parseGtin } from "../../../domain/barcodes/gtin.ts";

const gtin = fc
  .constantFrom(7, 11, 12, 13)
  .chain((length) => fc.array(fc.nat(9), { minLength: length, maxLength: length }))
  .map((digits) => digits.join("") + checkDigit(digits.join("")));

test("a label's spaces and hyphens are ignored", () => {
  expect([parseGtin("0 36000 29145 2"), parseGtin("978-0-306-40615-7\n")]).toEqual([
    "00036000291452",
    "09780306406157",
  ]);
});

test("a GTIN is the same product at every length", () => {
  fc.assert(fc.property(gtin, (code) => void expect(parseGtin(code.padStart(14, "0"))).toBe(parseGtin(code))));
});

test("any one wrong digit is noticed", () => {
  fc.assert(
    fc.property(gtin, fc.nat(), fc.integer({ min: 1, max: 9 }), (code, at, by) => {
      const wrong = [...code].with(at % code.length, (Number(code[at % code.length]) + by) % 10).join("");
      expect(() => parseGtin(wrong)).toThrow(expect.objectContaining({ code: "BARCODE_CHECK_DIGIT" }));
    }),
  );
});

test.each(["", "1234567", "٠٣٦٠٠٠٢٩١٤٥٢", "3.6000291452e10", "0x036000291452", "000036000291452"])(
  "%j is malformed",
  (text) => {
    expect(() => parseGtin(text)).toThrow(expect.objectContaining({ code: "BARCODE_MALFORMED" }));
  },
);
