// Computes the probability that two records are of the same person, with the Fellegi-Sunter model.
//
// Each property gives a likelihood ratio: how much more often its grade occurs for one person than for strangers. The
// ratios are multiplied together and combined with the prior odds, by Bayes' rule.
//
// The classic model has two kinds of pair: one person, or strangers. This one adds a third: two members of a household.
// That explains a shared address, surname, phone or mailbox without treating the two as one person.
import { COMPARISONS, compare, INDEX_OF, MISSING } from "./comparisons.ts";
import type { NormalisedPerson } from "./normalise.ts";
import type { Evidence, Verdict } from "./properties.ts";

/** The lowest probability at which a pair can be linked without review. */
const MATCH_THRESHOLD = 0.99;
/** The share of pairs in a household who have the same birth date, and the share who have the same first name. */
const TWINS = 0.015;
const NAMESAKES = 0.025;
/** The weight of the prior when estimating how common a value is, as a number of records. */
const PRIOR_RECORDS = 2000;

export interface Model {
  /** The probability of each grade, indexed by comparison and then by grade. */
  same: number[][];
  strangers: number[][];
  /** The shares of all pairs that are one person, and that are a household. */
  samePairs: number;
  householdPairs: number;
}

/** For each comparison of two records: the grade, and the probability that strangers would get that grade. */
export interface Observation {
  grades: ArrayLike<number>;
  chances: ArrayLike<number>;
}

/** Counts how many of the `total` records have a given value. */
export interface Frequencies {
  total: number;
  count(comparison: number, value: string): number;
}

/** The model before training, for `pairs` possible pairs of which about `expected` are one person. */
export function priorModel(pairs: number, expected: number): Model {
  const share = expected / (pairs + 500);
  const of = (kind: "same" | "strangers"): number[][] =>
    COMPARISONS.map(({ levels }) => levels.map((level) => level[kind]));
  return { same: of("same"), strangers: of("strangers"), samePairs: share, householdPairs: share };
}

/**
 * Compares two records, and adjusts for how common their values are. Agreeing on a common value is weaker evidence than
 * agreeing on a rare one. A near match is never stronger evidence than an exact match would be.
 */
export function observe(
  one: NormalisedPerson,
  two: NormalisedPerson,
  { same, strangers }: Model,
  { total, count }: Frequencies,
): Observation {
  // Put the records in a fixed order, so that the result does not depend on which file came first.
  const [a, b] = one.firstName + one.lastName <= two.firstName + two.lastName ? [one, two] : [two, one];
  const { grades, other } = compare(a, b);
  const chances = COMPARISONS.map(({ property, levels }, at) => {
    const grade = grades[at] ?? MISSING;
    const averageChance = strangers[at]?.[grade] ?? 1;
    if (grade === MISSING || grade === levels.length - 1) return averageChance;
    // How many records have this value, apart from the two that are being compared.
    const others = Math.max(count(at, a[property]), count(at, other[property]), 2) - 2;
    const chanceOfValue =
      (others + PRIOR_RECORDS * (levels[0]?.strangers ?? 0) * (total > PRIOR_RECORDS ? 0.25 : 1)) /
      (total + PRIOR_RECORDS);
    return grade === 0
      ? chanceOfValue
      : Math.max(averageChance, (chanceOfValue * (same[at]?.[grade] ?? 0)) / (same[at]?.[0] ?? 1));
  });
  return { grades, chances };
}

/**
 * The likelihood ratio of each comparison: `likelihood` divided by the chance for strangers. A ratio of 1 is no
 * evidence either way.
 */
function likelihoodRatios(
  { grades, chances }: Observation,
  likelihood: (at: number, grade: number) => number | undefined,
): number[] {
  const ratios = COMPARISONS.map((_, at) => {
    const chance = chances[at] ?? 1;
    return grades[at] === MISSING ? 1 : (likelihood(at, grades[at] ?? 0) ?? chance) / chance;
  });
  // A postcode and a city carry nearly the same information, so only the stronger evidence of the two counts.
  const postcode = ratios[INDEX_OF.postcode] ?? 1;
  const city = ratios[INDEX_OF.city] ?? 1;
  const postcodeCounts = Math.max(postcode, city) > 1 ? postcode >= city : postcode <= city;
  ratios[postcodeCounts ? INDEX_OF.city : INDEX_OF.postcode] = 1;
  return ratios;
}

const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);

/** The probabilities that a pair is one person, and that it is a household. */
export function posterior(model: Model, observation: Observation): [same: number, household: number] {
  const sameRatios = likelihoodRatios(observation, (at, grade) => model.same[at]?.[grade]);
  const householdRatios = likelihoodRatios(observation, (at, grade) => COMPARISONS[at]?.levels[grade]?.household);
  // Members of a household may also be twins, or have the same first name.
  const twinOrNamesakeRatio =
    1 -
    TWINS -
    NAMESAKES +
    TWINS * (sameRatios[INDEX_OF.birthDate] ?? 1) +
    NAMESAKES * (sameRatios[INDEX_OF.firstName] ?? 1);
  const same = model.samePairs * product(sameRatios);
  const household = model.householdPairs * product(householdRatios) * twinOrNamesakeRatio;
  const total = same + household + 1 - model.samePairs - model.householdPairs;
  return [same / total, household / total];
}

/**
 * Decides on a pair. A high probability alone is not enough for a match, however the model was trained:
 * - The first name or the birth date must agree, and neither may clearly differ.
 * - Something other than the names must agree.
 *
 * So twins, a parent and child with one name, and unrelated people with one name are at most sent for review.
 */
export function verdictOn(model: Model, observation: Observation): Verdict {
  const [probability] = posterior(model, observation);
  const { grades } = observation;
  const agrees = (at: number, upTo = 1): boolean => (grades[at] ?? MISSING) !== MISSING && (grades[at] ?? 0) <= upTo;
  const differs = (at: number): boolean => grades[at] === (COMPARISONS[at]?.levels.length ?? 0) - 1;
  const isPersonal =
    (agrees(INDEX_OF.firstName) || agrees(INDEX_OF.birthDate)) &&
    !differs(INDEX_OF.firstName) &&
    (grades[INDEX_OF.birthDate] ?? 0) < 4;
  const isSafe =
    isPersonal &&
    (agrees(INDEX_OF.birthDate, 2) ||
      [INDEX_OF.email, INDEX_OF.phone, INDEX_OF.street, INDEX_OF.username].some((at) => agrees(at)));
  if (probability >= MATCH_THRESHOLD && isSafe) return { probability, decision: "match" };
  return { probability, decision: probability > 0.5 ? "review" : null };
}

export function explain(model: Model, observation: Observation): Evidence[] {
  const sameRatios = likelihoodRatios(observation, (at, grade) => model.same[at]?.[grade]);
  return COMPARISONS.flatMap(({ property, levels }, at) => {
    const level = levels[observation.grades[at] ?? MISSING];
    return level ? [{ property, outcome: level.outcome, weight: Math.log2(sameRatios[at] ?? 1) }] : [];
  });
}
