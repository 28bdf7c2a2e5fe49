import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../../platform/money/shares.ts";
import { priceBasket } from "../../../subgraphs/store/till/price-basket.ts";

const gtin = fc.constantFrom("a", "b", "c", "d");
const lines = fc.uniqueArray(
  fc.record({ gtin, unitMinor: fc.nat(1_000_000_000), quantity: fc.integer({ min: 1, max: 9999 }) }),
  { selector: (line) => line.gtin },
);
const benefit = fc.oneof(
  fc.record({
    type: fc.constant("amount"),
    minor: fc.integer({ min: 1, max: 1_000_000_000 }),
    currency: fc.constant("USD"),
  }),
  fc.record({ type: fc.constant("percent"), basisPoints: fc.integer({ min: 1, max: 10_000 }) }),
);
const offers = fc.array(fc.record({ gtin, benefit, source: fc.constantFrom("x", "y", "z") }), { maxLength: 12 });

test("the lines' discounts are whole, never more than the line, and add up to the offers'", () => {
  fc.assert(
    fc.property(lines, offers, (given, shown) => {
      const priced = priceBasket(given, shown);
      for (const { discount, unitMinor, quantity } of priced.lines) {
        expect(Number.isSafeInteger(discount) && discount >= 0 && discount <= unitMinor * quantity).toBe(true);
      }
      expect(sum(priced.lines.map((line) => line.discount))).toBe(
        sum(priced.outcomes.map((outcome) => outcome.discount ?? 0)),
      );
    }),
  );
});

test("a source never has more offers applied to a product than there are units", () => {
  const single = lines.map((given) => given.map((line) => ({ ...line, quantity: 1 })));
  fc.assert(
    fc.property(single, offers, (given, shown) => {
      const { outcomes } = priceBasket(given, shown);
      const applied = shown
        .filter((_, index) => outcomes[index].applied)
        .map((offer) => `${offer.gtin} ${offer.source}`);
      expect(applied).toEqual([...new Set(applied)]);
    }),
  );
});

test("each offer applies to what is left, on the unit with the most left", () => {
  const shown = [
    { gtin: "a", source: "x", benefit: { type: "amount", minor: 400, currency: "USD" } },
    { gtin: "a", source: "y", benefit: { type: "percent", basisPoints: 5000 } },
  ];
  const discounts = (quantity) =>
    priceBasket([{ gtin: "a", unitMinor: 1000, quantity }], shown).outcomes.map((o) => o.discount);
  expect(discounts(1)).toEqual([400, 300]);
  expect(discounts(2)).toEqual([400, 500]);
});
