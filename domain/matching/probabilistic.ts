// The probabilistic matching method. It needs no labelled examples, and works in four steps:
// 1. Sample pairs of records, to estimate how often strangers agree by chance.
// 2. Find candidate pairs by blocking (blocking.ts), compare them, and drop those that are clearly strangers.
// 3. Train the model (model.ts) by expectation-maximisation: score every candidate, re-estimate the model from those
//    scores, and repeat until it stops changing.
// 4. Decide on each candidate with the trained model.
import { ALL_KEYS, candidatePairs } from "./blocking.ts";
import { COMPARISONS, compare, MISSING } from "./comparisons.ts";
import { type Frequencies, type Model, type Observation, observe, posterior, priorModel, verdictOn } from "./model.ts";
import type { NormalisedPerson } from "./normalise.ts";
import type { Pair } from "./properties.ts";

const MAX_BLOCK = 30;
const MAX_ROUNDS = 25;
/** The weight of the priors, as a number of pairs: for pairs of one person, and for pairs of strangers. */
const PRIOR_PAIRS = { same: 30, strangers: 20_000 };
/** The lowest probability of any grade for one person. Even in a clean file, a typo or a change is possible. */
const MIN_GRADE_PROBABILITY = 0.002;
/** Before training, a pair is dropped if its probability of being one person or one household is below this. */
const MIN_CANDIDATE_PROBABILITY = 0.000_01;

type Candidate = Observation & { left: number; right: number };

function frequenciesIn(people: readonly NormalisedPerson[]): Frequencies {
  const counts = COMPARISONS.map(({ property }) => {
    const values = new Map<string, number>();
    for (const person of people) values.set(person[property], (values.get(person[property]) ?? 0) + 1);
    return values;
  });
  return { total: people.length, count: (at, value) => counts[at]?.get(value) ?? 0 };
}

/**
 * Finds the same people in two lists, or the duplicates in `left` if there is no `right`. Each pair is judged
 * separately, so linking A to B and B to C does not link A to C.
 */
export function linkProbabilistically(
  left: readonly NormalisedPerson[],
  right: readonly NormalisedPerson[] | undefined,
  progress: (share: number) => void = () => undefined,
): Pair[] {
  const people = [...left, ...(right ?? [])];
  const totalPairs = right ? left.length * right.length : (left.length * (left.length - 1)) / 2;
  const prior = priorModel(totalPairs, Math.max(Math.min(left.length, right?.length ?? left.length) / 4, 0.5));
  let model = { ...prior, strangers: estimateStrangerGrades(people, totalPairs, prior) };
  const frequencies = frequenciesIn(people);

  const pairs = candidatePairs(people, ALL_KEYS, right && left.length, MAX_BLOCK);
  const candidates: Candidate[] = [];
  for (const [index, pair] of pairs.entries()) {
    const a = Math.floor(pair / people.length);
    const b = pair % people.length;
    const observation = observe(people[a] as NormalisedPerson, people[b] as NormalisedPerson, model, frequencies);
    const [same, household] = posterior(model, observation);
    if (same + household > MIN_CANDIDATE_PROBABILITY)
      candidates.push({ left: a, right: right ? b - left.length : b, ...observation });
    if (index % 10_000 === 0) progress((0.8 * index) / pairs.length);
  }

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = model;
    model = refit(model, prior, candidates, totalPairs);
    progress(0.8 + (0.2 * round) / MAX_ROUNDS);
    const hasConverged = (["samePairs", "householdPairs"] as const).every(
      (kind) => Math.abs(model[kind] - before[kind]) < 0.0005 * model.samePairs,
    );
    if (hasConverged) break;
  }
  return candidates
    .map((candidate) => ({ left: candidate.left, right: candidate.right, ...verdictOn(model, candidate) }))
    .filter(({ decision }) => decision);
}

/**
 * Estimates how often strangers get each grade. It samples records that are far apart in the list, because nearly all
 * such pairs are strangers.
 */
function estimateStrangerGrades(people: readonly NormalisedPerson[], totalPairs: number, prior: Model): number[][] {
  const counts = prior.strangers.map((levels) => levels.map((share) => share * PRIOR_PAIRS.strangers));
  // A small file is not sampled, because too many of the sampled pairs would be true matches.
  const samples = people.length < 200 ? 0 : Math.min(totalPairs, 10 * people.length, 100_000);
  for (let sample = 0; sample < samples; sample++) {
    const at = sample % people.length;
    // Multiples of the golden ratio spread the distances evenly, and give the same result on every run.
    const distance = Math.floor(people.length * (0.05 + 0.9 * ((sample * 0.618_033_988_75) % 1)));
    tally(
      counts,
      compare(people[at] as NormalisedPerson, people[(at + distance) % people.length] as NormalisedPerson).grades,
      1,
    );
  }
  return counts.map(shares);
}

/** One round of expectation-maximisation. Pairs that were never compared count as strangers. */
function refit(model: Model, prior: Model, candidates: readonly Candidate[], totalPairs: number): Model {
  const counts = prior.same.map((levels) => levels.map((share) => share * PRIOR_PAIRS.same));
  let samePairs = 0.5;
  let householdPairs = 0.5;
  for (const candidate of candidates) {
    const [same, household] = posterior(model, candidate);
    samePairs += same;
    householdPairs += household;
    tally(counts, candidate.grades, same);
  }
  const same = counts.map((levels) => shares(levels).map((share) => Math.max(share, MIN_GRADE_PROBABILITY)));
  return {
    ...model,
    same,
    samePairs: samePairs / (totalPairs + 500),
    householdPairs: householdPairs / (totalPairs + 500),
  };
}

function tally(counts: number[][], grades: ArrayLike<number>, weight: number): void {
  for (const [at, levels] of counts.entries()) {
    const grade = grades[at] ?? MISSING;
    if (grade !== MISSING) levels[grade] = (levels[grade] ?? 0) + weight;
  }
}

function shares(counts: readonly number[]): number[] {
  const total = counts.reduce((a, b) => a + b, 0);
  return counts.map((count) => count / total);
}
