// The "paper" matching method: the identification algorithm of Carmagnola and Cena.
//
// Each property has an importance factor from 0 to 1, which is a weighted sum of three traits. The factors of all equal
// properties are combined as `p + (1 - p) * q`, following the paper's text. The pair is a match if the result is above
// a threshold. Properties that differ do not lower the result.
import { z } from "zod";
import { readDate } from "../../platform/input/dates.ts";
import { candidatePairs, type Key } from "./blocking.ts";
import type { Evidence, Pair, Person, Verdict } from "./properties.ts";

const share = z.number().min(0, "must be from 0 to 1").max(1, "must be from 0 to 1");
const traits = (univocity: number, valuesPerUser: number, misleading: number) =>
  z
    .strictObject({
      univocity: share.default(univocity),
      valuesPerUser: share.default(valuesPerUser),
      misleading: share.default(misleading),
    })
    .prefault({});

/** The defaults come from the paper: its Table 2, its weights and its threshold. */
export const paperSettings = z.strictObject({
  threshold: share.default(0.74),
  weights: traits(0.45, 0.35, 0.2).refine(
    (weights) => Math.abs(weights.univocity + weights.valuesPerUser + weights.misleading - 1) < 1e-9,
    "must add up to 1",
  ),
  username: traits(0.8, 0.2, 0.2),
  email: traits(1, 0.4, 0.4),
  birthDate: traits(0.8, 0.8, 0.6),
  lastName: traits(0.8, 0.8, 0.8),
  birthCity: traits(0.2, 0.8, 0.2),
  firstName: traits(0.2, 0.8, 0.2),
});

export type PaperSettings = z.infer<typeof paperSettings>;

const PAPER_PROPERTIES = ["username", "email", "birthDate", "lastName", "birthCity", "firstName"] as const;

type PaperProperty = (typeof PAPER_PROPERTIES)[number];

export function importanceOf(property: PaperProperty, { weights, [property]: own }: PaperSettings): number {
  return (
    own.univocity * weights.univocity +
    (1 - own.valuesPerUser) * weights.valuesPerUser +
    (1 - own.misleading) * weights.misleading
  );
}

const combinedImportance = (properties: readonly PaperProperty[], settings: PaperSettings): number =>
  properties.map((property) => importanceOf(property, settings)).reduce((p, q) => p + (1 - p) * q, 0);

/**
 * The value to test for equality. Only case, outer spaces and the format of a date are ignored, because the
 * identification schema gives each property one format.
 */
function comparableValue(person: Person, property: PaperProperty): string {
  const text = (person[property] ?? "").trim().toLowerCase();
  const [date, other] = property === "birthDate" ? readDate(text) : [];
  return date && !other ? date : text;
}

export function judgeByPaper(a: Person, b: Person, settings: PaperSettings): Verdict & { evidence: Evidence[] } {
  const common = PAPER_PROPERTIES.filter((property) => comparableValue(a, property) && comparableValue(b, property));
  const equal = common.filter((property) => comparableValue(a, property) === comparableValue(b, property));
  const probability = combinedImportance(equal, settings);
  const evidence = common.map((property) =>
    equal.includes(property)
      ? { property, outcome: "equal", weight: importanceOf(property, settings) }
      : { property, outcome: "different", weight: 0 },
  );
  return { probability, decision: probability > settings.threshold ? "match" : null, evidence };
}

/**
 * One blocking key for each minimal set of properties that passes the threshold. Two records share a key exactly when
 * they are a match.
 */
function paperKeys(settings: PaperSettings): Key<Person>[] {
  const passes = (properties: PaperProperty[]): boolean =>
    combinedImportance(properties, settings) > settings.threshold;
  const allSubsets = PAPER_PROPERTIES.reduce<PaperProperty[][]>(
    (sets, property) => sets.flatMap((set) => [set, [...set, property]]),
    [[]],
  );
  return allSubsets
    .filter((set) => passes(set) && !set.some((property) => passes(set.filter((other) => other !== property))))
    .map((set) => (person) => {
      const values = set.map((property) => comparableValue(person, property));
      return values.every(Boolean) ? JSON.stringify(values) : "";
    });
}

export function linkByPaper(
  left: readonly Person[],
  right: readonly Person[] | undefined,
  settings: PaperSettings,
): Pair[] {
  const people = [...left, ...(right ?? [])];
  return Array.from(
    candidatePairs(people, paperKeys(settings), right && left.length, Number.POSITIVE_INFINITY),
    (pair) => {
      const a = Math.floor(pair / people.length);
      const b = pair % people.length;
      const { probability, decision } = judgeByPaper(people[a] ?? {}, people[b] ?? {}, settings);
      return { left: a, right: right ? b - left.length : b, probability, decision };
    },
  );
}
