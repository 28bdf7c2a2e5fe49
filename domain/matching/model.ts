// Fellegi and Sunter's model with a third kind of pair. Beside one person and two strangers, two records may be of one
// household, which explains a shared address, surname, phone or mailbox without making them one.
import { AT, COMPARISONS, compare, MISSING } from "./comparisons.ts";
import type { Normal } from "./normalise.ts";
import type { Evidence, Verdict } from "./properties.ts";

const SURE = 0.99;
/** Of two in a household, so many share a birth date, and so many a first name. */
const TWINS = 0.015;
const NAMESAKES = 0.025;
/** What is expected of a value's frequency counts like this many records. */
const PRIOR_RECORDS = 2000;

export interface Model {
  /** For each comparison, how often each level comes up. */
  same: number[][];
  strangers: number[][];
  /** The shares of all pairs. */
  samePairs: number;
  householdPairs: number;
}

/** What two records have in common, and how likely that is by chance. */
export interface Observation {
  grades: ArrayLike<number>;
  chances: ArrayLike<number>;
}

/** How many of the `total` records have a value. */
export interface Frequencies {
  total: number;
  count(comparison: number, value: string): number;
}

/** For records of which about `expected` pairs are one person. */
export function priorModel(pairs: number, expected: number): Model {
  const share = expected / (pairs + 500);
  const of = (kind: "same" | "strangers"): number[][] =>
    COMPARISONS.map(({ levels }) => levels.map((level) => level[kind]));
  return { same: of("same"), strangers: of("strangers"), samePairs: share, householdPairs: share };
}

/** Agreeing on a common value says less than on a rare one, and nearly agreeing never says more than agreeing would. */
export function observe(
  one: Normal,
  two: Normal,
  { same, strangers }: Model,
  { total, count }: Frequencies,
): Observation {
  // Which record's names count as the swapped ones must not depend on which file came first.
  const [a, b] = one.firstName + one.lastName <= two.firstName + two.lastName ? [one, two] : [two, one];
  const { grades, other } = compare(a, b);
  const chances = COMPARISONS.map(({ property, levels }, at) => {
    const grade = grades[at] ?? MISSING;
    const usual = strangers[at]?.[grade] ?? 1;
    if (grade === MISSING || grade === levels.length - 1) return usual;
    const others = Math.max(count(at, a[property]), count(at, other[property]), 2) - 2;
    const ofValue =
      (others + PRIOR_RECORDS * (levels[0]?.strangers ?? 0) * (total > PRIOR_RECORDS ? 0.25 : 1)) /
      (total + PRIOR_RECORDS);
    return grade === 0 ? ofValue : Math.max(usual, (ofValue * (same[at]?.[grade] ?? 0)) / (same[at]?.[0] ?? 1));
  });
  return { grades, chances };
}

/** How much likelier each comparison's outcome is for one person than for strangers. */
function ratios(
  { grades, chances }: Observation,
  likelihood: (at: number, grade: number) => number | undefined,
): number[] {
  const all = COMPARISONS.map((_, at) => {
    const chance = chances[at] ?? 1;
    return grades[at] === MISSING ? 1 : (likelihood(at, grades[at] ?? 0) ?? chance) / chance;
  });
  // A postcode and a town say much the same, so only the one that says more counts.
  const [postcode = 1, city = 1] = [all[AT.postcode], all[AT.city]];
  const postcodeCounts = Math.max(postcode, city) > 1 ? postcode >= city : postcode <= city;
  all[postcodeCounts ? AT.city : AT.postcode] = 1;
  return all;
}

const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);

/** The probabilities that a pair is one person, and that it is a household. */
export function posterior(model: Model, seen: Observation): [same: number, household: number] {
  const own = ratios(seen, (at, grade) => model.same[at]?.[grade]);
  const shared = ratios(seen, (at, grade) => COMPARISONS[at]?.levels[grade]?.household);
  const alike = 1 - TWINS - NAMESAKES + TWINS * (own[AT.birthDate] ?? 1) + NAMESAKES * (own[AT.firstName] ?? 1);
  const same = model.samePairs * product(own);
  const household = model.householdPairs * product(shared) * alike;
  const all = same + household + 1 - model.samePairs - model.householdPairs;
  return [same / all, household / all];
}

/**
 * However a file has trained the model, a match needs a first name or a birth date that agrees and neither that differs,
 * and something beyond names. Twins, a parent with a child's name, and mere namesakes are for a person to judge.
 */
export function verdictOn(model: Model, seen: Observation): Verdict {
  const [probability] = posterior(model, seen);
  const { grades } = seen;
  const agrees = (at: number, upTo = 1): boolean => (grades[at] ?? MISSING) !== MISSING && (grades[at] ?? 0) <= upTo;
  const differs = (at: number): boolean => grades[at] === (COMPARISONS[at]?.levels.length ?? 0) - 1;
  const isPersonal =
    (agrees(AT.firstName) || agrees(AT.birthDate)) && !differs(AT.firstName) && (grades[AT.birthDate] ?? 0) < 4;
  const isSafe =
    isPersonal && (agrees(AT.birthDate, 2) || [AT.email, AT.phone, AT.street, AT.username].some((at) => agrees(at)));
  return { probability, decision: probability >= SURE && isSafe ? "match" : probability > 0.5 ? "review" : null };
}

export function explain(model: Model, seen: Observation): Evidence[] {
  const own = ratios(seen, (at, grade) => model.same[at]?.[grade]);
  return COMPARISONS.flatMap(({ property, levels }, at) => {
    const level = levels[seen.grades[at] ?? MISSING];
    return level ? [{ property, outcome: level.outcome, weight: Math.log2(own[at] ?? 1) }] : [];
  });
}
