import fc from "fast-check";
import { expect, test } from "vitest";
import { toDecimal, toMinorUnits } from "../../domain/money/money.ts";
import { allocate, shareOf, sum } from "../../domain/money/shares.ts";

test("an amount comes back from its decimal form, in currencies of zero, two and three decimals", () => {
  fc.assert(
    fc.property(fc.maxSafeNat(), fc.constantFrom("JPY", "USD", "KWD"), (minor, currency) => {
      expect(toMinorUnits(toDecimal({ minor, currency }), currency)).toBe(minor);
    }),
  );
});

test.each([
  ["19.99", "USD", 1999],
  ["1.1", "USD", 110],
  [".5", "USD", 50],
  ["4.350", "USD", 435],
  ["1500.00", "JPY", 1500],
  ["1.005", "KWD", 1005],
  ["1.005", "USD", null],
  ["1.5", "JPY", null],
  [".", "USD", null],
  ["99999999999999999", "USD", null],
])("%s %s is %s minor units", (text, currency, minor) => {
  expect(toMinorUnits(text, currency)).toBe(minor);
});

test("a share is the nearest whole unit, with halves going up, however large the amount", () => {
  fc.assert(
    fc.property(fc.maxSafeNat(), fc.integer({ min: 1, max: 10_000 }), (minor, basisPoints) => {
      const error = BigInt(shareOf(minor, basisPoints)) * 10_000n - BigInt(minor) * BigInt(basisPoints);
      expect(error > -5000n && error <= 5000n).toBe(true);
    }),
  );
  expect(shareOf(25, 1000)).toBe(3);
});

test("the parts of a split add up to the whole, each within one unit of its exact share", () => {
  const weights = fc.array(fc.nat(1e13), { minLength: 1 }).filter((given) => sum(given) > 0);
  fc.assert(
    fc.property(fc.nat(1e13), weights, (minor, given) => {
      const parts = allocate(minor, given);
      expect(sum(parts)).toBe(minor);
      const total = BigInt(sum(given));
      const errors = parts.map((part, index) => BigInt(part) * total - BigInt(minor) * BigInt(given[index]));
      expect(errors.every((error) => error > -total && error < total)).toBe(true);
    }),
  );
});
