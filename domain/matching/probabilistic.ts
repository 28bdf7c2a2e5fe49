import { candidatePairs, KEYS } from "./blocking.ts";
import { COMPARISONS, compare, MISSING } from "./comparisons.ts";
import { type Frequencies, type Model, type Observation, observe, posterior, priorModel, verdictOn } from "./model.ts";
import type { Normal } from "./normalise.ts";
import type { Pair } from "./properties.ts";

const MAX_BLOCK = 30;
const ROUNDS = 25;
/** What is expected of one person's records counts like this many pairs, and of strangers' like this many. */
const PRIOR_PAIRS = { same: 30, strangers: 20_000 };
/** However clean a file is, a slip or a change stays possible. */
const RAREST = 0.002;
/** A pair that is less likely than this to be one person or one household, before training, is let go. */
const HOPELESS = 0.000_01;

type Candidate = Observation & { left: number; right: number };

export function frequenciesIn(people: readonly Normal[]): Frequencies {
  const counts = COMPARISONS.map(({ property }) => {
    const values = new Map<string, number>();
    for (const person of people) values.set(person[property], (values.get(person[property]) ?? 0) + 1);
    return values;
  });
  return { total: people.length, count: (at, value) => counts[at]?.get(value) ?? 0 };
}

/** Links two lists, or one with itself, and learns from them how their records differ. Each pair is judged by itself, so links never chain. */
export function linkProbabilistically(
  left: readonly Normal[],
  right: readonly Normal[] | undefined,
  progress: (share: number) => void = () => undefined,
): Pair[] {
  const people = [...left, ...(right ?? [])];
  const total = right ? left.length * right.length : (left.length * (left.length - 1)) / 2;
  const prior = priorModel(total, Math.max(Math.min(left.length, right?.length ?? left.length) / 4, 0.5));
  let model = { ...prior, strangers: amongStrangers(people, total, prior) };
  const frequencies = frequenciesIn(people);

  const pairs = candidatePairs(people, KEYS, right && left.length, MAX_BLOCK);
  const candidates: Candidate[] = [];
  for (const [index, pair] of pairs.entries()) {
    const a = Math.floor(pair / people.length);
    const b = pair % people.length;
    const seen = observe(people[a] as Normal, people[b] as Normal, model, frequencies);
    const [same, household] = posterior(model, seen);
    if (same + household > HOPELESS) candidates.push({ left: a, right: right ? b - left.length : b, ...seen });
    if (index % 10_000 === 0) progress((0.8 * index) / pairs.length);
  }

  for (let round = 0; round < ROUNDS; round++) {
    const before = model;
    model = refit(model, prior, candidates, total);
    progress(0.8 + (0.2 * round) / ROUNDS);
    if (
      (["samePairs", "householdPairs"] as const).every(
        (kind) => Math.abs(model[kind] - before[kind]) < 0.0005 * model.samePairs,
      )
    )
      break;
  }
  return candidates
    .map((candidate) => ({ left: candidate.left, right: candidate.right, ...verdictOn(model, candidate) }))
    .filter(({ decision }) => decision);
}

/** Counts the levels in pairs that lie far apart in the file. Nearly all of those are strangers. */
function amongStrangers(people: readonly Normal[], total: number, prior: Model): number[][] {
  const counts = prior.strangers.map((levels) => levels.map((share) => share * PRIOR_PAIRS.strangers));
  // In a small file too many of them would be the very pairs that are looked for.
  const samples = people.length < 200 ? 0 : Math.min(total, 10 * people.length, 100_000);
  for (let sample = 0; sample < samples; sample++) {
    const at = sample % people.length;
    const distance = Math.floor(people.length * (0.05 + 0.9 * ((sample * 0.618_033_988_75) % 1)));
    tally(counts, compare(people[at] as Normal, people[(at + distance) % people.length] as Normal).grades, 1);
  }
  return counts.map(shares);
}

/** One round of expectation and maximisation. The pairs that were never compared count as strangers. */
function refit(model: Model, prior: Model, candidates: readonly Candidate[], total: number): Model {
  const counts = prior.same.map((levels) => levels.map((share) => share * PRIOR_PAIRS.same));
  let samePairs = 0.5;
  let householdPairs = 0.5;
  for (const candidate of candidates) {
    const [same, household] = posterior(model, candidate);
    samePairs += same;
    householdPairs += household;
    tally(counts, candidate.grades, same);
  }
  const same = counts.map((levels) => shares(levels).map((share) => Math.max(share, RAREST)));
  return { ...model, same, samePairs: samePairs / (total + 500), householdPairs: householdPairs / (total + 500) };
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
