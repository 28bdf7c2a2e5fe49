import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { armOf, clampArm, upliftOf } from "../../domain/insight/uplift.ts";
import { DEFAULT_EPSILON, SHARES, scaleFor } from "../../domain/statistics/budget.ts";
import { countForDisplay, noisyCounts } from "../../domain/statistics/counts.ts";
import { noisyArms } from "../../domain/statistics/experiments.ts";
import { discreteLaplace, varianceOf } from "../../domain/statistics/noise.ts";
import { seededRandom } from "../../platform/runtime/random.ts";

function seededUniform(seed) {
  const random = seededRandom(seed);
  return (limit) => Math.floor(random() * limit);
}

describe("the sampler", () => {
  const exactly = ({ numerator, denominator }, x) => {
    const ratio = Math.exp(-denominator / numerator);
    return ((1 - ratio) / (1 + ratio)) * ratio ** Math.abs(x);
  };

  /** Pearson's statistic against a scale's distribution, in standard deviations above what chance gives. */
  function misfit(samples, scale) {
    const seen = new Map();
    for (const x of samples) seen.set(x, (seen.get(x) ?? 0) + 1);
    const cells = [];
    for (let x = -2000; x <= 2000; x++) {
      const expected = samples.length * exactly(scale, x);
      if (expected >= 10) cells.push([seen.get(x) ?? 0, expected]);
    }
    cells.push([0, 1].map((part) => samples.length - cells.reduce((total, cell) => total + cell[part], 0)));
    const statistic = cells.reduce((total, [observed, expected]) => total + (observed - expected) ** 2 / expected, 0);
    return (statistic - (cells.length - 1)) / Math.sqrt(2 * (cells.length - 1));
  }

  test.each([
    [1, 3],
    [1, 1],
    [7, 2],
    [9000, 600],
  ])(
    "matches the exact distribution of the scale %i/%i, and not that of one a twentieth larger",
    (numerator, denominator) => {
      const scale = { numerator, denominator };
      const uniform = seededUniform(numerator);
      const samples = Array.from({ length: 200_000 }, () => discreteLaplace(scale, uniform));
      expect(misfit(samples, scale)).toBeLessThan(3.5);
      expect(misfit(samples, { numerator: numerator * 1.05, denominator })).toBeGreaterThan(10);
      expect(samples.reduce((total, x) => total + x * x, 0) / samples.length / varianceOf(scale)).toBeCloseTo(1, 1);
    },
  );

  test("matches it with the system's own randomness too", () => {
    const scale = { numerator: 3, denominator: 2 };
    expect(
      misfit(
        Array.from({ length: 50_000 }, () => discreteLaplace(scale)),
        scale,
      ),
    ).toBeLessThan(12);
  });
});

describe("counts", () => {
  test("all the shares together spend ε and no more", () => {
    const spent = Object.values(SHARES).map((share) => {
      const { numerator, denominator } = scaleFor(share, 2.37);
      return (share.cap * denominator) / numerator;
    });
    expect(spent.reduce((total, part) => total + part)).toBeCloseTo(2.37, 10);
  });

  test("however many figures there are, one shopper moves them by no more than the cap in all", () => {
    const contribution = fc.record({ shopperId: fc.constantFrom("a", "b", "c"), key: fc.nat(30).map(String) });
    fc.assert(
      fc.property(fc.array(contribution, { size: "max", maxLength: 80 }), fc.nat(30), (all, figures) => {
        const keys = Array.from({ length: figures }, (_, key) => String(key));
        const [present, absent] = [all, all.filter(({ shopperId }) => shopperId !== "a")].map((each) =>
          noisyCounts(keys, each, SHARES.CELL, 1, seededUniform(1)),
        );
        const own = all.filter(({ shopperId, key }) => shopperId === "a" && keys.includes(key)).length;
        const moved = keys.reduce((total, key) => total + Math.abs(present.get(key).count - absent.get(key).count), 0);
        expect([[...present.keys()], moved]).toEqual([keys, Math.min(own, SHARES.CELL.cap)]);
      }),
    );
  });

  test("the margin of a campaign's four weeks holds about 19 times in 20", () => {
    const uniform = seededUniform(2);
    const days = Array.from({ length: 28 }, (_, day) => String(day));
    const results = Array.from({ length: 1000 }, () => {
      const counts = [...noisyCounts(days, [], SHARES.CAMPAIGN, DEFAULT_EPSILON, uniform).values()];
      const total = (name) => counts.reduce((sum, figure) => sum + figure[name], 0);
      return countForDisplay({ count: 2000 + total("count"), variance: total("variance") }, 20_000);
    });
    expect(results[0].margin).toBe(225);
    expect(results.filter(({ value, margin }) => Math.abs(value - 2000) <= margin).length).toSatisfy(
      (covered) => covered >= 930 && covered <= 970,
    );
  });
});

describe("uplift", () => {
  const EPSILON = (DEFAULT_EPSILON * SHARES.UPLIFT.fifteenths) / 15;
  const experiments = (count) => Array.from({ length: count }, (_, id) => ({ id: String(id), spendCap: 4 * 44_900 }));
  const outcome = (shopperId, spend = 0, experimentId = "0") => ({
    experimentId,
    shopperId,
    heldOut: false,
    bought: spend > 0,
    spend,
  });
  const guests = Array.from({ length: 44 }, (_, at) => outcome(`guest ${at}`));

  /** The brand tries the figures of both worlds out first, and then takes the threshold that tells them apart best. */
  function accuracy(worlds, read) {
    const seen = (count) => Array.from({ length: count }, (_, at) => ({ world: at % 2, figure: read(worlds[at % 2]) }));
    const right = (trials, threshold) =>
      trials.filter(({ world, figure }) => figure >= threshold === (world === 1)).length;
    const practice = seen(1000);
    const [best] = [...new Set(practice.map(({ figure }) => figure))]
      .map((threshold) => [threshold, right(practice, threshold)])
      .sort((a, b) => b[1] - a[1])[0];
    return right(seen(1000), best) / 1000;
  }

  const inEvery = (count, shopperId) => experiments(count).map(({ id }) => outcome(shopperId, 0, id));
  test.each([
    ["whether two pseudonyms are one person", "shoppers", 1, [outcome("a")], [outcome("a"), outcome("b")]],
    ["whether that person bought for $449", "spend", 1, [outcome("a")], [outcome("a", 44_900)]],
    ["the same by the buyers", "buyers", 1, [outcome("a")], [outcome("a", 44_900)]],
    [
      "whether they are one person, by 20 campaigns",
      "shoppers",
      20,
      inEvery(20, "a"),
      [...inEvery(20, "a"), ...inEvery(20, "b")],
    ],
  ])("with 44 guests of its own, a brand guesses %s no better than ε allows", (_, figure, campaigns, ...targets) => {
    const worlds = targets.map((own) => [...guests, ...own]);
    const uniform = seededUniform(3);
    // It knows who it drew first, so it reads the figure that they are in.
    const noisy = (outcomes) => noisyArms(experiments(campaigns), outcomes, DEFAULT_EPSILON, uniform)[0][figure];
    expect(accuracy(worlds, (outcomes) => armOf(outcomes)[figure])).toBe(1);
    expect(accuracy(worlds, noisy)).toBeLessThanOrEqual(1 / (1 + Math.exp(-EPSILON)));
  });

  // Over four weeks, each with its own noise. A buyer takes one to three at $30, some with a fifth off.
  test.each([
    [0.012, 0.008],
    [0.12, 0.1],
  ])(
    "with 20,000 shoppers a side of whom %f and %f buy, the interval covers the truth and is little wider",
    (...rates) => {
      const random = seededRandom(4);
      const uniform = seededUniform(5);
      const BASKETS = [2400, 3000, 3000, 3000, 4800, 6000, 9000];
      const meanBasket = BASKETS.reduce((total, spend) => total + spend) / BASKETS.length;
      const truth = { purchaseRate: rates[0] - rates[1], spendPerShopper: (rates[0] - rates[1]) * meanBasket };
      const add = (a, b) => Object.fromEntries(Object.keys(b).map((name) => [name, (a[name] ?? 0) + b[name]]));

      const trials = Array.from({ length: 1000 }, () => {
        const exact = [{}, {}];
        const noisy = [{}, {}];
        for (let week = 0; week < 4; week++) {
          const buyers = rates.map((rate, side) => {
            const own = [];
            // The gaps between buyers are drawn, and those who buy nothing are added as a number.
            const gap = () => 1 + Math.floor(Math.log(1 - random()) / Math.log(1 - rate));
            for (let at = gap(); at <= 5000; at += gap())
              own.push({
                ...outcome(2 * at + side, BASKETS[Math.floor(random() * BASKETS.length)]),
                heldOut: side === 1,
              });
            return own;
          });
          const arms = noisyArms([{ id: "0", spendCap: 4 * 3000 }], buyers.flat(), DEFAULT_EPSILON, uniform);
          for (const side of [0, 1]) {
            const others = { shoppers: 5000 - buyers[side].length };
            exact[side] = add(exact[side], { ...armOf(buyers[side]), shoppers: 5000 });
            noisy[side] = add(noisy[side], { ...arms[side], shoppers: arms[side].shoppers + others.shoppers });
          }
        }
        return { exact: upliftOf(...exact), noisy: upliftOf(...noisy.map(clampArm)) };
      });

      for (const [measure, value] of Object.entries(truth)) {
        const covered = trials.filter(
          ({ noisy }) => noisy[measure].low <= value && value <= noisy[measure].high,
        ).length;
        const width = (copy) => trials.map((trial) => trial[copy][measure].high - trial[copy][measure].low);
        const exact = width("exact");
        const noisy = width("noisy");
        const widest = Math.max(...noisy.map((each, at) => each / exact[at]));
        console.log(`${rates} ${measure}: covered ${covered} times, and at most ${widest.toFixed(2)} times as wide.`);
        expect(covered, measure).toSatisfy((count) => count >= 930 && count <= 970);
        expect(widest, measure).toBeLessThanOrEqual(1.5);
      }
    },
  );
});
