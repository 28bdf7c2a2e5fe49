import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../../platform/money/shares.ts";
import { priceBasket } from "../../../subgraphs/store/till/price-basket.ts";

const gtin = fc.constantFrom("a", "b", "c", "d");
const lines = fc.uniqueArray(
  fc.record({
    gtin,
    categoryHandle: fc.constantFrom(null, "x", "x/y", "z"),
    unitMinor: fc.nat(1_000_000_000),
    quantity: fc.integer({ min: 1, max: 9999 }),
  }),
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
const offers = fc.array(
  fc.record({
    gtin: fc.option(gtin, { freq: 3 }),
    categories: fc.subarray(["x", "z"]),
    benefit,
    source: fc.constantFrom("x", "y", "z"),
  }),
  { maxLength: 12 },
);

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
        .filter((offer, index) => offer.gtin && outcomes[index].applied)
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

test("an offer on a category is rounded once, and spread over its lines by largest remainder", () => {
  const line = (gtin, categoryHandle, unitMinor, quantity) => ({ gtin, categoryHandle, unitMinor, quantity });
  const given = [
    line("a", "tv", 333, 1),
    line("b", "tv/oled", 111, 3),
    line("c", "tvs", 900, 1),
    line("d", "tv", 339, 1),
  ];
  const offer = { gtin: null, categories: ["tv"], source: "x", benefit: { type: "percent", basisPoints: 1000 } };
  expect(priceBasket(given, [offer]).lines.map(({ discount }) => discount)).toEqual([34, 33, 0, 34]);
});
