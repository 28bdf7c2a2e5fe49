import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../domain/money/shares.ts";
import { minorOf, priceBasket } from "../../domain/pricing/price-basket.ts";
import { ONE, readQuantity, writeQuantity } from "../../domain/pricing/quantity.ts";
import { priceReturn } from "../../domain/pricing/returns.ts";
import { referenceSaving } from "../support/reference-pricer.ts";

const SKUS = ["a", "b", "c"];
const maybe = (value, freq = 2) => fc.option(value, { nil: undefined, freq });
const seldom = (value) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, value);
const between = (min, max) => fc.noBias(fc.integer({ min, max }));
const ordinary = fc.oneof(between(0, 20), between(100, 3000), fc.constantFrom(100, 500, 1000));
const anyAmount = fc.oneof(ordinary, fc.nat(1_000_000_000));
const size = seldom(fc.constantFrom(0.2 * ONE, 0.755 * ONE, 3 * ONE));

/** Lines, and discounts that cover those of some products. */
function baskets({ minor, count, maxLines, maxUnits, maxOffers }) {
  const line = fc.record({ sku: fc.constantFrom(...SKUS), price: minor, count, odd: seldom(between(1, 2)), size });
  const benefit = fc.oneof(
    { arbitrary: fc.record({ type: fc.constantFrom("amount", "amount", "fixedPrice", "rebate"), minor }), weight: 2 },
    fc.record({ type: fc.constant("percent"), basisPoints: between(1, 10_000) }),
    fc.record({ type: fc.constant("multiBuy"), buy: between(1, 2), free: between(1, 2) }),
    fc.record({ type: fc.constant("bundle"), skus: fc.subarray(SKUS, { minLength: 2, maxLength: 2 }), minor }),
  );
  const discount = fc.record({
    benefit,
    scope: fc.constantFrom("unit", "line", "basket"),
    skus: fc.oneof(fc.constant(SKUS), fc.subarray(SKUS, { minLength: 1 })),
    minSpend: seldom(ordinary),
    maxMinor: seldom(minor),
    maxShare: seldom(between(500, 10_000)),
    maxQuantity: maybe(count),
    source: maybe(fc.constantFrom("x", "x", "y"), 3),
    group: seldom(fc.constantFrom("g", "h")),
    priority: seldom(between(-1, 1)),
  });
  const lines = fc
    .array(line, { minLength: 1, maxLength: maxLines })
    .map((given) => given.map(({ price, odd = 0, ...rest }) => ({ ...rest, minor: price * rest.count + odd })))
    .filter((given) => sum(given.map((each) => each.count)) <= maxUnits);
  return fc.noBias(fc.tuple(lines, fc.array(discount, { minLength: 1, maxLength: maxOffers })));
}

const small = baskets({ minor: ordinary, count: between(1, 3), maxLines: 4, maxUnits: 5, maxOffers: 4 });
const withinBound = baskets({ minor: ordinary, count: between(1, 4), maxLines: 5, maxUnits: 7, maxOffers: 4 });
const manyAlike = baskets({ minor: ordinary, count: between(1, 14), maxLines: 2, maxUnits: 28, maxOffers: 3 }).filter(
  ([lines]) => lines.every(({ minor, count }) => minor % count === 0),
);
const large = baskets({
  minor: anyAmount,
  count: fc.oneof(between(1, 7), between(1, 9999)),
  maxLines: 8,
  maxUnits: 80_000,
  maxOffers: 8,
});

const covering = (lines, offers) =>
  offers.map(({ skus, ...offer }) => ({
    ...offer,
    lines: [...lines.keys()].filter((at) => skus?.includes(lines[at].sku) ?? true),
  }));
const price = (lines, offers) => priceBasket(lines, covering(lines, offers));
const worth = (lines, offers) => price(lines, offers).outcomes.map(minorOf);
const saved = (lines, offers) => sum(worth(lines, offers));
const holds = (arbitraries, check, numRuns = 300) => fc.assert(fc.property(...arbitraries, check), { numRuns });

test("the reference pricer, which tries everything, agrees on 10,000 baskets", () => {
  let contested = 0;
  holds(
    [small],
    ([lines, offers]) => {
      const { outcomes } = price(lines, offers);
      expect(sum(outcomes.map(minorOf))).toBe(referenceSaving(lines, covering(lines, offers)));
      if (outcomes.some(({ because }) => because === "BETTER_OFFER" || because === "DOES_NOT_STACK")) contested++;
    },
    10_000,
  );
  expect(contested).toBeGreaterThan(500);
});

test("one more offer never raises a total", () => {
  holds(
    [withinBound, fc.nat()],
    ([lines, offers], at) =>
      void expect(saved(lines, offers)).toBeGreaterThanOrEqual(saved(lines, offers.toSpliced(at % offers.length, 1))),
    2000,
  );
});

test("one more unit never raises a total by more than its price", () => {
  holds(
    [fc.oneof(withinBound, manyAlike), fc.nat()],
    ([lines, offers], pick) => {
      const at = pick % lines.length;
      const { minor, count } = lines[at];
      const fewer = { ...lines[at], count: count - 1, minor: minor - Math.floor(minor / count) };
      const before = count > 1 ? lines.with(at, fewer) : lines.toSpliced(at, 1);
      expect(saved(lines, offers)).toBeGreaterThanOrEqual(saved(before, offers));
    },
    2000,
  );
});

test("the tenth unit costs no more than its price though it makes another offer the larger, on one line or on ten", () => {
  const offers = [
    { benefit: { type: "fixedPrice", minor: 510 }, scope: "unit", maxQuantity: 20, source: "x" },
    { benefit: { type: "multiBuy", buy: 1, free: 1 }, scope: "unit", maxQuantity: 20, source: "y" },
  ];
  const line = (count) => ({ sku: "a", count, minor: 1000 * count });
  expect([saved([line(9)], offers), saved([line(10)], offers), saved(Array(10).fill(line(1)), offers)]).toEqual([
    6450, 6450, 6450,
  ]);
});

test("at any size, lines add up, none goes below zero, no discount passes its cap or its lines, and no single offer is better", () => {
  holds([large], ([lines, offers]) => {
    const { discounts, outcomes } = price(lines, offers);
    for (const [at, line] of lines.entries()) {
      const shares = outcomes.map((outcome) => outcome.shares?.[at] ?? 0);
      expect(shares.every((share) => Number.isSafeInteger(share) && share >= 0) && sum(shares) <= line.minor).toBe(
        true,
      );
      expect(shares.filter((share, index) => share > 0 && !offers[index].skus.includes(line.sku))).toEqual([]);
    }
    expect(sum(discounts)).toBe(sum(outcomes.filter((_, at) => offers[at].benefit.type !== "rebate").map(minorOf)));
    for (const [at, offer] of offers.entries()) {
      expect(minorOf(outcomes[at])).toBeLessThanOrEqual(offer.maxMinor ?? Number.POSITIVE_INFINITY);
      expect(sum(outcomes.map(minorOf))).toBeGreaterThanOrEqual(saved(lines, [offer]));
    }
    expect(outcomes.filter(({ applied }, at) => applied && offers[at].group === "g").length).toBeLessThanOrEqual(1);
  });
});

test("leaving out what did not apply changes nothing, so a till can settle what it was quoted", () => {
  holds(
    [withinBound],
    ([lines, offers]) => {
      const quote = price(lines, offers);
      const applied = offers.filter((_, index) => quote.outcomes[index].applied);
      expect(price(lines, applied)).toEqual({ ...quote, outcomes: quote.outcomes.filter((each) => each.applied) });
    },
    2000,
  );
});

test("a unit takes one discount from a source", () => {
  holds([large], ([given, offers]) => {
    const lines = given.map((line) => ({ ...line, count: 1 }));
    const { outcomes } = price(lines, offers);
    for (const at of lines.keys())
      expect(
        outcomes.filter(({ shares }, index) => offers[index].source === "x" && shares?.[at] > 0).length,
      ).toBeLessThan(2);
  });
});

test("returning all of a line, in any portions, refunds exactly what was paid and takes back every share", () => {
  holds(
    [large, fc.infiniteStream(fc.nat())],
    ([lines, offers], portions) => {
      const priced = price(lines, offers);
      for (const [at, { minor, count }] of lines.entries()) {
        const sharesOf = (rebate) =>
          priced.outcomes
            .filter((_, index) => (offers[index].benefit.type === "rebate") === rebate)
            .map(({ shares }) => shares?.[at] ?? 0);
        let kept = { quantity: count, minor, discounts: sharesOf(false), rebates: sharesOf(true) };
        let owed = minor - priced.discounts[at];
        while (kept.quantity > 0) {
          const back = priceReturn(kept, 1 + (portions.next().value % kept.quantity));
          const less = (name) => kept[name].map((share, index) => share - back[name][index]);
          const refund = back.minor - sum(back.discounts);
          kept = {
            quantity: kept.quantity - back.quantity,
            minor: kept.minor - back.minor,
            discounts: less("discounts"),
            rebates: less("rebates"),
          };
          owed -= refund;
          expect(Math.min(owed, refund, ...kept.discounts, ...kept.rebates)).toBeGreaterThanOrEqual(0);
        }
        expect([owed, kept.minor, sum(kept.discounts), sum(kept.rebates)]).toEqual([0, 0, 0, 0]);
      }
    },
    100,
  );
});

test("a quantity is read by its digits, and written back the same", () => {
  holds([fc.integer({ min: 0, max: 999_999 * ONE })], (quantity) => {
    expect(readQuantity(writeQuantity(quantity))).toBe(quantity);
  });
  expect(["0.750", ".5", "10", "2.", "1.0000000"].map(readQuantity)).toEqual([
    750_000,
    500_000,
    10 * ONE,
    2 * ONE,
    ONE,
  ]);
  for (const text of ["", ".", "0,75", "-1", "1e3", "0.0000001", "1000000"]) expect(readQuantity(text)).toBeNull();
});

const line = (sku, unitMinor, count = 1) => ({ sku, minor: unitMinor * count, count });
const offer = (benefit, more) => ({ benefit, scope: "unit", maxQuantity: 1, ...more });
const amount = (minor, more) => offer({ type: "amount", minor }, more);
const percent = (basisPoints, more) => offer({ type: "percent", basisPoints }, more);
const ALL = { scope: "basket", maxQuantity: undefined };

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
  expect(price([line("a", 1000)], shown).outcomes.map((outcome) => outcome.because ?? outcome.minor)).toEqual([
    "BETTER_OFFER",
    400,
    300,
  ]);
});

test("a brand's offer on coffee and its offer on everything each get the units that suit them", () => {
  const shown = [percent(2000, { ...ALL, source: "x" }), percent(5000, { ...ALL, source: "x", skus: ["coffee"] })];
  expect(worth([line("tv", 30_000), line("coffee", 1000)], shown)).toEqual([6000, 500]);
});

test("a cheap unit that would pull a dear one into a set is left out of it, also in a large basket", () => {
  const shown = [
    offer({ type: "multiBuy", buy: 1, free: 1 }, { ...ALL, source: "x", priority: 1, skus: ["a", "b", "c"] }),
    percent(10_000, { source: "x", skus: ["b"] }),
  ];
  expect(worth([line("a", 1000, 2), line("b", 500), line("c", 100)], shown)).toEqual([1000, 500]);
  expect(worth([line("a", 1000, 200), line("b", 500), line("c", 100)], shown)).toEqual([100_000, 500]);
});

test("with more choices than can all be tried, each group gives its best, and an early obstacle is still dropped", () => {
  const grouped = Array.from({ length: 36 }, (_, index) =>
    amount(1 + (index % 3), { group: `g${Math.floor(index / 3)}`, priority: -index }),
  );
  expect(saved([line("a", 1000)], grouped)).toBe(36);

  const others = Array.from({ length: 40 }, () => percent(100, ALL));
  const obstructed = [amount(1, { source: "x", priority: 2 }), percent(2000, { source: "x", priority: 1 }), ...others];
  expect(worth([line("a", 1_000_000)], obstructed).slice(0, 3)).toEqual([0, 200_000, 8000]);
});

test("a basket discount is rounded once, and spread over its lines by largest remainder", () => {
  const given = [line("a", 333), line("b", 111, 3), line("c", 900), line("d", 339)];
  expect(price(given, [percent(1000, { ...ALL, skus: ["a", "b", "d"] })]).discounts).toEqual([34, 33, 0, 34]);
});
