// Computes blurred and substitute values. obfuscator.ts decides when they are used.
import { isLiteral, literal, type Term, type Triple, textOf } from "../../../domain/rdf/triples.ts";
import type { Precision } from "../../../generated/schema/privacy.ts";
import type { DataCategory } from "../../../generated/schema/types.ts";
import { categoryOf, TYPE, WITHIN, walletIri } from "./ontology.ts";

/** From the finest to the coarsest. A substitute is coarser than all of them. */
export const PRECISIONS: readonly Precision[] = ["EXACT", "BUILDING", "DISTRICT", "TOWN", "AGE_RANGE"];
export const SUBSTITUTE_COARSENESS = PRECISIONS.length;

const PLACE_KINDS: Partial<Record<Precision, string[]>> = {
  BUILDING: ["Building", "District", "Town"],
  DISTRICT: ["District", "Town"],
  TOWN: ["Town"],
};
const AGE_BOUNDS = [18, 25, 35, 45, 55, 65];

/** Blurs a value to a precision. Returns null if it cannot, such as for a room whose building is not known. */
export function blurValue(
  [, predicate, value]: Triple,
  precision: Precision,
  knownFacts: (pattern: Triple) => Triple[],
  now: Date,
): Term | null {
  const category = categoryOf(predicate);
  if (precision === "EXACT") return value;
  if (category === "POSTCODE") return precision === "DISTRICT" ? districtOf(textOf(value)) : null;
  if (category === "BIRTH_DATE") return precision === "AGE_RANGE" ? ageRangeOf(textOf(value), now) : null;
  if (isLiteral(value)) return null;
  const enclosingPlaces = [value, ...knownFacts([value, WITHIN, "?place"]).map(([, , place]) => place)];
  // The finest kind of place that the precision allows comes first.
  const allowed = (PLACE_KINDS[precision] ?? []).flatMap((kind) =>
    enclosingPlaces.filter((place) => knownFacts([place, TYPE, walletIri(kind)]).length > 0),
  );
  return allowed[0] ?? null;
}

/** The outward code of a British postcode. For any other, its first half, with at most three characters. */
function districtOf(postcode: string): Term {
  const code = postcode
    .toUpperCase()
    .replace(/^(\d{5})-\d{4}$/, "$1")
    .replace(/[\s-]/g, "");
  return literal(
    /^([A-Z]{1,2}\d[A-Z\d]?)\d[A-Z]{2}$/.exec(code)?.[1] ?? code.slice(0, Math.min(3, Math.ceil(code.length / 2))),
  );
}

function ageRangeOf(birthDate: string, now: Date): Term {
  const isBeforeBirthday = now.toISOString().slice(5, 10) < birthDate.slice(5);
  const age = now.getUTCFullYear() - Number(birthDate.slice(0, 4)) - (isBeforeBirthday ? 1 : 0);
  const from = AGE_BOUNDS.findLast((bound) => bound <= age);
  const until = AGE_BOUNDS.find((bound) => bound > age);
  return literal(until ? `${from ?? 0}-${until - 1}` : `${from}+`);
}

const FIRST_NAMES =
  "Alex Ana Ben Carla Chris Dana David Elena Emma Eric Grace Hana Ivan James Julia Kim Laura Leo Lucy Maria Mark Maya Nina Omar Paul Priya Rosa Sam Sara Tom Wei Zoe".split(
    " ",
  );
const LAST_NAMES =
  "Adams Ali Baker Brown Chen Clark Cohen Davis Diaz Evans Garcia Green Hall Jones Khan Kim King Lee Lopez Martin Meyer Miller Moore Nguyen Patel Reed Rossi Silva Singh Smith Taylor Young".split(
    " ",
  );

/**
 * Generates the identifying part of a substitute from `seed`. A substitute that was always the same would link a
 * shopper's pseudonyms to each other.
 */
export function varySubstitute(category: DataCategory, stated: Term, seed: Buffer): Term {
  const text = textOf(stated);
  const first = FIRST_NAMES[seed.readUInt8(0) % FIRST_NAMES.length];
  const last = LAST_NAMES[seed.readUInt8(1) % LAST_NAMES.length];
  const digit = (at: number): string => String(seed.readUInt16BE(2 + 2 * (at % 15)) % 10);
  const handle = `${first}.${last}${[0, 1, 2, 3].map(digit).join("")}`.toLowerCase();
  const street = `${1 + (seed.readUInt16BE(2) % 400)} ${LAST_NAMES[seed.readUInt8(4) % LAST_NAMES.length]} Street`;
  // "-MM-DD". 2001 is not a leap year, so the day exists in every year.
  const birthday = new Date(Date.UTC(2001, 0, 1 + (seed.readUInt16BE(2) % 365))).toISOString().slice(4, 10);
  const varied: Partial<Record<DataCategory, string>> = {
    FIRST_NAME: first,
    LAST_NAME: last,
    USERNAME: handle,
    EMAIL: text.replace(/^[^@]*/, handle),
    // Replaces the last six digits.
    PHONE: text.replace(/\d(?=(\D*\d){0,5}\D*$)/g, (_, __, at: number) => digit(at)),
    ADDRESS: text.replace(/^[^,]*/, street),
    BIRTH_DATE: `${text.slice(0, 4)}${birthday}`,
  };
  return varied[category] ? literal(varied[category]) : stated;
}
