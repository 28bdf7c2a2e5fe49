// Compares two records property by property. Each comparison gives a grade, which is an index into its list of levels:
// 0 is "equal", and the last is "different". model.ts turns the grades into a probability.
import { type NormalisedPerson, skeleton } from "./normalise.ts";
import type { Property } from "./properties.ts";
import { areNicknames, withinEdits } from "./similar.ts";

/**
 * One possible outcome of a comparison, with its probability before any training. `same` is for two records of one
 * person, and `strangers` for unrelated people. `household` is for two people who live together, and is given only for
 * properties that a household tends to share.
 */
interface Level {
  outcome: string;
  same: number;
  strangers: number;
  household?: number;
}

export interface Comparison {
  property: Property;
  /** Ordered from equal to different. */
  levels: readonly Level[];
  /** Returns an index into `levels`. It is called only for two values that are present and not equal. */
  grade(a: string, b: string): number;
}

const levels = (...rows: [outcome: string, same: number, strangers: number, household?: number][]): Level[] =>
  rows.map(([outcome, same, strangers, household]) => ({ outcome, same, strangers, household }));

const withoutSpaces = (text: string): string => text.replaceAll(" ", "");

/** How many edits still count as a typo in a text of this length. */
function typosAllowed(length: number): number {
  if (length > 8) return 2;
  return length > 3 ? 1 : 0;
}

function isMisspelt(a: string, b: string): boolean {
  const left = withoutSpaces(a);
  const right = withoutSpaces(b);
  const length = Math.max(left.length, right.length);
  return withinEdits(left, right, typosAllowed(length)) || (skeleton(a).length > 2 && skeleton(a) === skeleton(b));
}

/** Finds names that differ only by a middle name or a second surname. */
const shareAWord = (a: string, b: string): boolean =>
  a.split(" ").some((word) => word.length > 2 && b.split(" ").includes(word));

function isAlike(a: string, b: string): boolean {
  const [short = "", long = ""] = [withoutSpaces(a), withoutSpaces(b)].sort((x, y) => x.length - y.length);
  return (
    long.startsWith(short) || (short.length > 3 && withinEdits(short, long, Math.min(3, Math.floor(long.length / 2.5))))
  );
}

// The numbers that these functions return are indexes into the property's levels, in `COMPARISONS` below.

function gradeName(a: string, b: string): number {
  if (isMisspelt(a, b) || shareAWord(a, b)) return 1;
  return isAlike(a, b) ? 2 : 3;
}

const gradePlace = (a: string, b: string): number => (isMisspelt(a, b) ? 1 : 2);

function gradeDate(a: string, b: string): number {
  const parts = (date: string): string[] => [date.slice(0, 4), date.slice(4, 6), date.slice(6)];
  const [year, month, day] = parts(a);
  const other = parts(b);
  if (a.length === 8 && b === `${year}${day}${month}`) return 1;
  if (withinEdits(a, b, 1)) return 2;
  const isYearOf = (short: string, long: string): boolean => short.length === 4 && long.startsWith(short);
  const equalParts = [year, month, day].filter((part, at) => part && part === other[at]).length;
  if (equalParts === 2 || isYearOf(a, b) || isYearOf(b, a)) return 3;
  // Dates are written as YYYYMMDD, so a difference of 10,000 is one year.
  return a.length === 8 && Math.abs(Number(a) - Number(b)) <= 10_000 ? 4 : 5;
}

function gradeEmail(a: string, b: string): number {
  const [local = "", domain] = a.split("@");
  const [otherLocal = "", otherDomain] = b.split("@");
  if (withinEdits(a, b, Math.min(local.length, otherLocal.length) > 5 ? 2 : 1)) return 1;
  if (local.length > 3 && local === otherLocal) return 2;
  return domain === otherDomain && local.length > 4 && withinEdits(local, otherLocal, 2) ? 2 : 3;
}

function gradePhone(a: string, b: string): number {
  // A number counts as equal to the same number with an area or country code in front.
  if (Math.min(a.length, b.length) >= 7 && (a.endsWith(b) || b.endsWith(a))) return 0;
  return withinEdits(a, b, 1) ? 1 : 2;
}

function gradeStreet(a: string, b: string): number {
  const split = (street: string): [string, string] => [
    street.match(/\b\d+/g)?.join() ?? "",
    street.replace(/\b\d+\w?\b/g, "").trim(),
  ];
  const [number, name] = split(a);
  const [otherNumber, otherName] = split(b);
  const [short = "", long = ""] = [withoutSpaces(name), withoutSpaces(otherName)].sort((x, y) => x.length - y.length);
  // `normalise` cannot shorten a misspelt "street" to "st", so the beginnings of the names are compared too.
  const isSameStreet =
    short.length > 2 &&
    (isMisspelt(name, otherName) ||
      (short.length > 4 && withinEdits(short, long.slice(0, short.length), short.length > 6 ? 1 : 0)));
  if (isSameStreet) return number === otherNumber || !number || !otherNumber ? 1 : 2;
  return number && number === otherNumber ? 3 : 4;
}

/** The first and last name must stay at indexes 0 and 1, because `compare` relies on that. */
export const COMPARISONS: readonly Comparison[] = [
  {
    property: "firstName",
    levels: levels(
      ["equal", 0.78, 0.005],
      ["a slip, a spelling or a nickname apart", 0.12, 0.004],
      ["alike", 0.04, 0.02],
      ["different", 0.06, 0.97],
    ),
    grade: (a, b) => (areNicknames(a, b) ? 1 : gradeName(a, b)),
  },
  {
    property: "lastName",
    levels: levels(
      ["equal", 0.78, 0.001, 0.65],
      ["a slip or a spelling apart", 0.1, 0.001, 0.08],
      ["alike", 0.03, 0.005, 0.02],
      ["different", 0.09, 0.99, 0.25],
    ),
    grade: gradeName,
  },
  {
    property: "birthDate",
    levels: levels(
      ["equal", 0.85, 0.00005],
      ["day and month swapped", 0.03, 0.00005],
      ["one digit apart", 0.06, 0.002],
      ["partly equal", 0.03, 0.005],
      ["within a year", 0.005, 0.025],
      ["different", 0.025, 0.97],
    ),
    grade: gradeDate,
  },
  {
    property: "birthCity",
    levels: levels(["equal", 0.85, 0.02, 0.5], ["a slip apart", 0.08, 0.002, 0.05], ["different", 0.07, 0.98, 0.45]),
    grade: gradePlace,
  },
  {
    property: "email",
    levels: levels(
      ["equal", 0.62, 0.000002, 0.12],
      ["a slip apart", 0.06, 0.00001, 0.02],
      ["alike", 0.06, 0.0002, 0.01],
      ["different", 0.26, 1, 0.85],
    ),
    grade: gradeEmail,
  },
  {
    property: "username",
    levels: levels(["equal", 0.55, 0.0005], ["a slip apart", 0.08, 0.001], ["different", 0.37, 1]),
    grade: (a, b) => (withinEdits(a, b, 1) ? 1 : 2),
  },
  {
    property: "phone",
    levels: levels(
      ["equal", 0.68, 0.000002, 0.3],
      ["one digit apart", 0.06, 0.00005, 0.03],
      ["different", 0.26, 1, 0.67],
    ),
    grade: gradePhone,
  },
  {
    property: "street",
    levels: levels(
      ["equal", 0.55, 0.00001, 0.65],
      ["a slip apart", 0.17, 0.00003, 0.2],
      ["another number in the street", 0.05, 0.001, 0.03],
      ["the same number", 0.02, 0.01, 0.01],
      ["different", 0.21, 0.99, 0.11],
    ),
    grade: gradeStreet,
  },
  {
    property: "postcode",
    levels: levels(["equal", 0.72, 0.001, 0.85], ["a slip apart", 0.09, 0.015, 0.06], ["different", 0.19, 0.98, 0.09]),
    grade: (a, b) => (withinEdits(a, b, 1) ? 1 : 2),
  },
  {
    property: "city",
    levels: levels(["equal", 0.75, 0.02, 0.85], ["a slip apart", 0.1, 0.001, 0.08], ["different", 0.15, 0.98, 0.07]),
    grade: gradePlace,
  },
];

/** The grade when either record lacks the value. */
export const MISSING = -1;

/** The index of each property in `COMPARISONS`, and so in a list of grades. */
export const INDEX_OF = Object.fromEntries(COMPARISONS.map(({ property }, index) => [property, index])) as Record<
  Property,
  number
>;

function gradeOf(grade: Comparison["grade"], a: string, b: string): number {
  if (!a || !b) return MISSING;
  return a === b ? 0 : grade(a, b);
}

/**
 * Grades every property of two records. If the names fit better with first and last name swapped, the grades are for
 * the swapped names. `other` is the record `b` as it was compared, with its names swapped in that case.
 */
export function compare(a: NormalisedPerson, b: NormalisedPerson): { grades: number[]; other: NormalisedPerson } {
  const grades = COMPARISONS.map(({ grade, property }) => gradeOf(grade, a[property], b[property]));
  const [first = MISSING, last = MISSING] = grades;
  const agrees = (grade: number): boolean => grade === 0 || grade === 1;
  if (agrees(first) || agrees(last)) return { grades, other: b };
  const crossed = [gradeOf(gradeName, a.firstName, b.lastName), gradeOf(gradeName, a.lastName, b.firstName)];
  // Accept the swap only if one crossed name is equal, or both are close.
  if (!crossed.includes(0) && !crossed.every(agrees)) return { grades, other: b };
  const [firstAsLast = MISSING, lastAsFirst = MISSING] = crossed;
  // If only one pair of names can be compared, it is weighed as a last name.
  const names = lastAsFirst === MISSING ? [MISSING, firstAsLast] : crossed;
  return { grades: [...names, ...grades.slice(2)], other: { ...b, firstName: b.lastName, lastName: b.firstName } };
}
