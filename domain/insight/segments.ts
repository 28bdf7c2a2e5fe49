// RFM segmentation: ranks customers by recency, frequency and monetary value, and names a segment from the scores.

export interface Customer {
  /** Days since their last purchase. */
  recency: number;
  /** The number of days on which they bought something. */
  frequency: number;
  /** Their total spending in minor units, after returns. */
  monetary: number;
}

export const BUILT_IN_SEGMENTS = ["NEW", "OCCASIONAL", "LOYAL", "AT_RISK", "LAPSED"] as const;

/** Each score is from 1 to 5, and higher is better. */
export type Scores = Record<keyof Customer, number>;

/** Maps each value to its quintile, from 1 to 5. Equal values all get the quintile of their middle rank. */
function scoresOf(values: readonly number[]): Map<number, number> {
  const sorted = Float64Array.from(values).sort();
  const scores = new Map<number, number>();
  let first = 0;
  while (first < sorted.length) {
    let next = first;
    while (sorted[next] === sorted[first]) next++;
    scores.set(sorted[first] ?? 0, 1 + Math.floor((2.5 * (first + next)) / sorted.length));
    first = next;
  }
  return scores;
}

function segmentOf(score: Scores, { frequency }: Customer): (typeof BUILT_IN_SEGMENTS)[number] {
  const isValued = frequency > 1 && score.frequency + score.monetary >= 7;
  if (score.recency <= 2) return isValued ? "AT_RISK" : "LAPSED";
  if (isValued) return "LOYAL";
  return frequency === 1 && score.recency >= 4 ? "NEW" : "OCCASIONAL";
}

/** Scores customers against each other. All of them must pay in the same currency. */
export function segmentCustomers<Each extends Customer>(
  customers: readonly Each[],
): (Each & { scores: Scores; segment: string })[] {
  const recency = scoresOf(customers.map((customer) => -customer.recency));
  const frequency = scoresOf(customers.map((customer) => customer.frequency));
  const monetary = scoresOf(customers.map((customer) => customer.monetary));
  return customers.map((customer) => {
    const scores = {
      recency: recency.get(-customer.recency) ?? 1,
      frequency: frequency.get(customer.frequency) ?? 1,
      monetary: monetary.get(customer.monetary) ?? 1,
    };
    return { ...customer, scores, segment: segmentOf(scores, customer) };
  });
}
