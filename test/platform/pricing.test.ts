import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../platform/money/shares.ts";
import { minorOf, priceBasket } from "../../platform/pricing/price-basket.ts";
import { priceReturn } from "../../platform/pricing/returns.ts";

const SKUS = ["a", "b", "c", "d"];
const maybe = (value) => fc.option(value, { nil: undefined, freq: 2 });
const minor = fc.oneof(fc.nat(20), fc.nat(5000), fc.nat(1_000_000_000));
const quantity = fc.oneof(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 9999 }));
const lines = fc.uniqueArray(fc.record({ sku: fc.constantFrom(...SKUS), unitMinor: minor, quantity }), {
  selector: ({ sku }) => sku,
  minLength: 1,
});
const benefit = fc.oneof(
  fc.record({ type: fc.constantFrom("amount", "fixedPrice", "rebate"), minor }),
  fc.record({ type: fc.constant("percent"), basisPoints: fc.integer({ min: 1, max: 10_000 }) }),
  fc.record({
    type: fc.constant("multiBuy"),
    buy: fc.integer({ min: 1, max: 3 }),
    free: fc.integer({ min: 1, max: 2 }),
  }),
  fc.record({ type: fc.constant("bundle"), skus: fc.subarray(SKUS, { minLength: 2 }), minor }),
);
const discounts = fc.array(
  fc.record({
    benefit,
    scope: fc.constantFrom("unit", "line", "basket"),
    skus: maybe(fc.subarray(SKUS).map((skus) => new Set(skus))),
    minSpend: maybe(fc.nat(3000)),
    maxMinor: maybe(minor),
    maxQuantity: maybe(quantity),
    source: maybe(fc.constantFrom("x", "y")),
    group: maybe(fc.constantFrom("g", "h")),
    priority: fc.nat(2),
  }),
  { maxLength: 8 },
);
const worth = (given, shown) => priceBasket(given, shown).outcomes.map(minorOf);

test("lines sum to the total, no line goes below zero, rebates included, and no discount passes its cap", () => {
  fc.assert(
    fc.property(lines, discounts, (given, shown) => {
      const priced = priceBasket(given, shown);
      for (const [at, line] of priced.lines.entries()) {
        const all = sum(priced.outcomes.map((outcome) => outcome.shares?.[at] ?? 0));
        expect(Number.isSafeInteger(line.discount) && line.discount >= 0 && all <= line.unitMinor * line.quantity).toBe(
          true,
        );
      }
      const atTheTill = priced.outcomes.filter((_, index) => shown[index].benefit.type !== "rebate");
      expect(sum(priced.lines.map((line) => line.discount))).toBe(sum(atTheTill.map(minorOf)));
      expect(
        priced.outcomes.every(
          (outcome, index) => minorOf(outcome) <= (shown[index].maxMinor ?? Number.POSITIVE_INFINITY),
        ),
      ).toBe(true);
    }),
  );
});

test("leaving out what did not apply changes nothing, so a till can settle what it was quoted", () => {
  fc.assert(
    fc.property(lines, discounts, (given, shown) => {
      const quote = priceBasket(given, shown);
      expect(
        priceBasket(
          given,
          shown.filter((_, index) => quote.outcomes[index].applied),
        ).lines,
      ).toEqual(quote.lines);
    }),
  );
});

test("an exclusive group gives one discount, and no other choice would be better", () => {
  fc.assert(
    fc.property(lines, discounts, (given, shown) => {
      const values = worth(given, shown);
      const members = shown.filter(({ group }) => group === "g");
      expect(members.filter((member) => values[shown.indexOf(member)] > 0).length).toBeLessThanOrEqual(1);
      for (const member of members.filter((candidate) => worth(given, [candidate])[0] > 0)) {
        expect(
          sum(
            worth(
              given,
              shown.filter((other) => other.group !== "g" || other === member),
            ),
          ),
        ).toBeLessThanOrEqual(sum(values));
      }
    }),
  );
});

test("a unit takes one discount from a source", () => {
  fc.assert(
    fc.property(lines, discounts, (given, shown) => {
      const { outcomes } = priceBasket(
        given.map((line) => ({ ...line, quantity: 1 })),
        shown,
      );
      for (const at of given.keys())
        expect(
          outcomes.filter((outcome, index) => shown[index].source === "x" && outcome.shares?.[at] > 0).length,
        ).toBeLessThanOrEqual(1);
    }),
  );
});

test("returning every unit, in any portions, refunds exactly what was paid and takes back every share", () => {
  fc.assert(
    fc.property(lines, discounts, fc.infiniteStream(fc.nat()), (given, shown, portions) => {
      const priced = priceBasket(given, shown);
      for (const [at, line] of priced.lines.entries()) {
        const sharesOf = (rebate) =>
          priced.outcomes
            .filter((_, index) => (shown[index].benefit.type === "rebate") === rebate)
            .map(({ shares }) => shares?.[at] ?? 0);
        let [kept, owed] = [
          { ...line, discounts: sharesOf(false), rebates: sharesOf(true) },
          line.unitMinor * line.quantity - line.discount,
        ];
        while (kept.quantity > 0) {
          const units = 1 + (portions.next().value % kept.quantity);
          const back = priceReturn(kept, units);
          const less = (name) => kept[name].map((share, index) => share - back[name][index]);
          kept = { ...kept, quantity: kept.quantity - units, discounts: less("discounts"), rebates: less("rebates") };
          owed -= back.refund;
          expect(Math.min(owed, back.refund, ...kept.discounts, ...kept.rebates)).toBeGreaterThanOrEqual(0);
        }
        expect([owed, sum(kept.discounts), sum(kept.rebates)]).toEqual([0, 0, 0]);
      }
    }),
  );
});

const line = (sku, unitMinor, quantity = 1) => ({ sku, unitMinor, quantity });
const amount = (minor, more) => ({ benefit: { type: "amount", minor }, scope: "unit", maxQuantity: 1, ...more });
const percent = (basisPoints, more) => ({
  benefit: { type: "percent", basisPoints },
  scope: "unit",
  maxQuantity: 1,
  ...more,
});

test("each discount applies to what is left, by priority, on the unit with the most left", () => {
  expect(worth([line("a", 1000)], [percent(5000), amount(400, { priority: 1 })])).toEqual([300, 400]);
  expect(worth([line("a", 1000)], [amount(400), percent(5000)])).toEqual([400, 500]);
  expect(worth([line("a", 1000, 2)], [percent(5000), amount(400, { priority: 1 })])).toEqual([500, 400]);
});

test("the best exclusive choice is the best in the whole basket, not by itself", () => {
  const shown = [
    amount(500, { group: "g", source: "x", priority: 1 }),
    amount(400, { group: "g" }),
    amount(300, { source: "x" }),
  ];
  expect(priceBasket([line("a", 1000)], shown).outcomes.map((outcome) => outcome.because ?? outcome.minor)).toEqual([
    "BETTER_OFFER",
    400,
    300,
  ]);
});

test("with more exclusive choices than can all be tried, each group still gives its best", () => {
  const shown = Array.from({ length: 36 }, (_, index) =>
    amount(1 + (index % 3), { group: `g${Math.floor(index / 3)}`, priority: -index }),
  );
  expect(sum(worth([line("a", 1000)], shown))).toBe(36);
});

test("a basket discount is rounded once, and spread over its lines by largest remainder", () => {
  const given = [line("a", 333), line("b", 111, 3), line("c", 900), line("d", 339)];
  const shown = { benefit: { type: "percent", basisPoints: 1000 }, scope: "basket", skus: new Set(["a", "b", "d"]) };
  expect(priceBasket(given, [shown]).lines.map(({ discount }) => discount)).toEqual([34, 33, 0, 34]);
});
