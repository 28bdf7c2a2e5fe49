import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileOf, run } from "../support/command.ts";

const IDS = /^(unique_id|cluster|rec_id|soc_sec_id|simulant_id|household_id)$/;
const SETS = {
  fake_1000: [0.91, "fake_1000"],
  febrl3: [0.99, "febrl3"],
  febrl4: [0.99, "febrl4a", "febrl4b"],
  census: [0.99, "pseudopeople_census_2020", "pseudopeople_census_2030"],
};

/** A set's rows, shuffled, with their labels apart from them. */
function blind(name) {
  const all = parse(readFileSync(`../shared/data/people/${name}.csv`), { columns: true, ltrim: true });
  const [rows] = fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), 1);
  return {
    labels: rows.map((row) => row.cluster ?? row.simulant_id ?? /\d+/.exec(row.rec_id)[0]),
    rows: rows.map((row) => Object.fromEntries(Object.entries(row).filter(([column]) => !IDS.test(column)))),
  };
}

async function match(files, ...flags) {
  const paths = await Promise.all(
    files.map((rows) => fileOf(stringify(rows, { header: true, columns: [...new Set(rows.flatMap(Object.keys))] }))),
  );
  return parse((await run(["match", ...paths, ...flags])).stdout, { columns: true });
}

async function scoresOf(names, method) {
  const sets = names.map(blind);
  const [left, right = left] = sets.map(({ labels }) => labels);
  const counts = new Map();
  for (const label of right) counts.set(label, (counts.get(label) ?? 0) + 1);
  const truth = left.reduce(
    (pairs, label) => pairs + (right === left ? (counts.get(label) - 1) / 2 : (counts.get(label) ?? 0)),
    0,
  );
  const pairs = await match(
    sets.map(({ rows }) => rows),
    "--method",
    method,
  );
  const correct = (some) => some.filter((pair) => left[pair.left - 1] === right[pair.right - 1]).length;
  const sure = pairs.filter(({ decision }) => decision === "match");
  return {
    f1: (2 * correct(pairs)) / (pairs.length + truth),
    matchPrecision: correct(sure) / sure.length,
    matchRecall: correct(sure) / truth,
  };
}

test.each(Object.entries(SETS))("%s is linked without labels", async (name, [f1, ...files]) => {
  const [probabilistic, paper] = await Promise.all([scoresOf(files, "probabilistic"), scoresOf(files, "paper")]);
  console.log(
    name,
    JSON.stringify({ probabilistic, paper }, (_, value) => value.toFixed?.(3) ?? value),
  );
  expect(probabilistic.f1).toBeGreaterThanOrEqual(f1);
  expect(probabilistic.matchPrecision).toBeGreaterThanOrEqual(0.99);
});

const { cases } = JSON.parse(readFileSync("../shared/cases/people.json", "utf8"));
const outcomes = (pairs, offset) =>
  cases.map(({ name }, at) => [
    name,
    pairs.some(
      ({ left, right, decision }) =>
        decision === "match" && left === String(offset[0] + at + 1) && right === String(offset[1] + at + 1),
    )
      ? "same"
      : "different",
  ]);
const expected = cases.map((each) => [each.name, each.expect]);

test.each(cases)("in a file of two rows: $name", async ({ left, right, country = "GB", expect: outcome }) => {
  expect((await match([[left, right]], "--country", country)).some(({ decision }) => decision === "match")).toBe(
    outcome === "same",
  );
});

test.each([
  [
    "febrl4",
    (row) => ({
      first_name: row.given_name,
      last_name: row.surname,
      birth_date: row.date_of_birth,
      street: row.address_1,
      postcode: row.postcode,
    }),
  ],
  [
    "census",
    (row) => ({
      first_name: row.first_name,
      last_name: row.last_name,
      birth_date: row.date_of_birth,
      street: `${row.street_number} ${row.street_name}`,
    }),
  ],
])("the same cases hold among the thousands of %s", async (name, convert) => {
  const [left, right] = SETS[name].slice(1).map((file) => blind(file).rows.map(convert));
  const pairs = await match(
    [
      [...left, ...cases.map((each) => each.left)],
      [...right, ...cases.map((each) => each.right)],
    ],
    "--country",
    "GB",
  );
  expect(outcomes(pairs, [left.length, right.length])).toEqual(expected);
});
