// Blocking chooses which pairs of records to compare, because comparing all pairs is too slow. Each key function groups
// the records into blocks, and only records in the same block are compared.
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { type NormalisedPerson, skeleton } from "./normalise.ts";

const MAX_PAIRS = 20_000_000;

/** A blocking key. Two records are compared if a key gives the same text for both. An empty text never matches. */
export type Key<Item> = (item: Item) => string;

/** Joins the parts of a key. If any part is missing, the key is empty. */
const joinParts = (...parts: string[]): string => (parts.every(Boolean) ? parts.join("|") : "");
const stem = (name: string, length = 4): string => skeleton(name).slice(0, length);
/** The day and month, sorted so that swapping them gives the same text. */
const birthday = ({ birthDate }: NormalisedPerson): string =>
  [birthDate.slice(4, 6), birthDate.slice(6)].sort().join("");
const birthDateKey = (person: NormalisedPerson): string => person.birthDate.slice(0, 4) + birthday(person);
const streetName = ({ street }: NormalisedPerson): string => stem(street, 5);
const houseNumber = ({ street }: NormalisedPerson): string => /\d+/.exec(street)?.[0] ?? "";

const NAMES = ["firstName", "lastName"] as const;

/** Keys that few people share. There are many, so that two records of one person share a key despite several typos. */
export const SELECTIVE_KEYS: readonly Key<NormalisedPerson>[] = [
  ({ email }) => email,
  ({ email }) => email.split("@")[0] ?? "",
  ({ phone }) => phone.slice(-7),
  ({ username }) => username,
  birthDateKey,
  ({ firstName, lastName }) => joinParts(...[stem(firstName, 9), stem(lastName, 9)].sort()),
  (person) => joinParts(houseNumber(person), streetName(person)),
  (person) => joinParts(streetName(person), person.postcode),
  (person) => joinParts(streetName(person), stem(person.city)),
  (person) => joinParts(houseNumber(person), person.postcode),
  ...NAMES.flatMap((name): Key<NormalisedPerson>[] => [
    (person) => joinParts(stem(person[name], 1), birthDateKey(person)),
    (person) => joinParts(stem(person[name]), birthday(person)),
    (person) => joinParts(stem(person[name]), person.birthDate.slice(0, 6)),
    (person) => joinParts(stem(person[name], 3), person.postcode),
    (person) => joinParts(stem(person[name]), stem(person.city)),
    (person) => joinParts(stem(person[name]), streetName(person)),
  ]),
];

/** All keys. The additional ones are broad, and help only if the value is rare or the file is small. */
export const ALL_KEYS: readonly Key<NormalisedPerson>[] = [
  ...SELECTIVE_KEYS,
  ({ email }) => email.split("@")[1] ?? "",
  ({ postcode, city }) => joinParts(postcode, stem(city)),
  ...NAMES.flatMap((name): Key<NormalisedPerson>[] => [
    (person) => stem(person[name], 9),
    (person) => stem(person[name], 2),
    (person) => person[name].slice(-2),
  ]),
];

/**
 * Returns the pairs of items that share a key, sorted and without duplicates. To save memory, each pair is one number:
 * `left * items.length + right`.
 *
 * If `split` is given, the items from that index on are a second file, and only pairs across the two files are
 * returned. A block of more than `maxBlock` items is skipped, because such a common value says too little.
 */
export function candidatePairs<Item>(
  items: readonly Item[],
  keys: readonly Key<Item>[],
  split: number | undefined,
  maxBlock: number,
): Float64Array {
  let pairs = new Float64Array(1024);
  let count = 0;

  /** Sorts the pairs and removes duplicates, then moves them to a buffer with room for as many again. */
  function deduplicateAndGrow(): void {
    const sorted = pairs.subarray(0, count).sort();
    count = 0;
    for (const pair of sorted) if (count === 0 || pair !== pairs[count - 1]) pairs[count++] = pair;
    if (count > MAX_PAIRS)
      throw new OperatorError(`Over ${MAX_PAIRS} pairs share a value. Is a column full of one placeholder?`);
    const larger = new Float64Array(Math.max(2 * count, 1024));
    larger.set(pairs.subarray(0, count));
    pairs = larger;
  }

  for (const key of keys) {
    const blocks = new Map<string, number[]>();
    for (const [index, item] of items.entries()) {
      const text = key(item);
      if (text && !blocks.get(text)?.push(index)) blocks.set(text, [index]);
    }
    for (const block of blocks.values()) {
      if (block.length > maxBlock) continue;
      for (const left of block) {
        for (const right of block) {
          const isWanted = split === undefined ? left < right : left < split && right >= split;
          if (!isWanted) continue;
          if (count === pairs.length) deduplicateAndGrow();
          pairs[count++] = left * items.length + right;
        }
      }
    }
  }
  deduplicateAndGrow();
  return pairs.subarray(0, count);
}
