import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { affinitiesIn, recommend } from "../../domain/insight/recommend.ts";
import { armOf, upliftOf } from "../../domain/insight/uplift.ts";
import { fileOf, run } from "../support/command.ts";

const read = (path) => readFileSync(`../shared/data/${path}`);
const table = (path) => parse(path.endsWith(".gz") ? gunzipSync(read(path)) : read(path), { columns: true });

test("CDNOW: every customer's frequency, and the 946 repeat buyers' mean spend of 35.08 and median of 27.50", async () => {
  const lines = String(read("purchases/CDNOW_sample.txt"))
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).slice(1))
    .filter(([, day]) => day < "19971001");
  const segment = async (rows) =>
    JSON.parse(
      (await run(["segment", await fileOf(["customer,time,quantity,amount", ...rows].join("\n")), "--json"])).stdout,
    ).customers;
  expect((await segment(lines)).map(({ frequency }) => frequency - 1)).toEqual(
    table("purchases/cdnow_customers_summary_with_transactions.csv").map(({ x }) => Number(x)),
  );

  const firstDay = new Map(lines.toReversed());
  const spends = (await segment(lines.filter(([id, day]) => day !== firstDay.get(id))))
    .map(({ monetary, frequency }) => monetary / frequency / 100)
    .sort((a, b) => a - b);
  expect([
    spends.length,
    (spends.reduce((a, b) => a + b) / spends.length).toFixed(2),
    ((spends[472] + spends[473]) / 2).toFixed(2),
  ]).toEqual([946, "35.08", "27.50"]);
});

test("Hillstrom: the three arms, and both mailings' uplift", () => {
  const rows = table("experiment/hillstrom.csv");
  const [none, mens, womens] = ["No E-Mail", "Mens E-Mail", "Womens E-Mail"].map((name) =>
    armOf(
      rows
        .filter(({ segment }) => segment === name)
        .map(({ conversion, spend }) => ({ bought: conversion === "1", spend: Number(spend) })),
    ),
  );
  expect(
    [none, mens, womens].map(({ shoppers, buyers, spend }) => [shoppers, buyers, (spend / shoppers).toFixed(4)]),
  ).toEqual([
    [21_306, 122, "0.6528"],
    [21_307, 267, "1.4226"],
    [21_387, 189, "1.0772"],
  ]);
  expect([mens, womens].map((arm) => upliftOf(arm, none))).toMatchObject([
    { verdict: "INCREASE", spendPerShopper: { value: expect.closeTo(0.7698, 3) } },
    { verdict: "INCREASE", spendPerShopper: { value: expect.closeTo(0.4244, 3) } },
  ]);
});

test("Complete Journey: recommendations beat the most popular products on later purchases", () => {
  const makers = new Map(
    table("purchases/completejourney-products.csv.gz").map((row) => [row.product_id, row.manufacturer_id]),
  );
  const lines = table("purchases/completejourney-lines.csv.gz").filter(({ quantity }) => quantity > 0);
  const grouped = (rows, by) =>
    rows.reduce((groups, row) => groups.set(row[by], [...(groups.get(row[by]) ?? []), row.product_id]), new Map());
  const [earlier, later] = [true, false].map((side) =>
    lines.filter((line) => line.transaction_timestamp < "2017-10-01" === side),
  );
  const affinities = new Map(
    affinitiesIn([...grouped(earlier, "basket_id").values()], (product) => makers.get(product) ?? null).map((each) => [
      each.product,
      each,
    ]),
  );
  const popular = [...affinities.values()].sort((a, b) => b.popularity - a.popularity).slice(0, 200);
  const history = grouped(earlier, "household_id");
  const households = [...grouped(later, "household_id")].filter(([id]) => history.has(id));

  const hitRate = (choose, onlyNew) => {
    const hits = households.filter(([id, bought]) =>
      choose(history.get(id))
        .filter(({ product }) => !onlyNew || !history.get(id).includes(product))
        .slice(0, 5)
        .some(({ product }) => bought.includes(product)),
    );
    return hits.length / households.length;
  };
  const ours = (own) =>
    recommend(
      own.map((product) => affinities.get(product)),
      popular,
    );
  const rates = [false, true].map((onlyNew) => [hitRate(ours, onlyNew), hitRate(() => popular, onlyNew)]);
  console.log(
    `${households.length} households; ours and most popular, in all and among new products:`,
    JSON.stringify(rates),
  );
  expect(rates[0][0]).toBeGreaterThan(rates[0][1]);
});
