// Brings a person's details into a standard form, so that case, accents and formatting do not affect matching.
import anyAscii from "any-ascii";
import { type CountryCode, parsePhoneNumberFromString } from "libphonenumber-js";
import { type DateOrder, readDate } from "../../platform/input/dates.ts";
import type { Person, Property } from "./properties.ts";

/** A person's values in the form in which they are compared. A missing value or a placeholder is an empty string. */
export type NormalisedPerson = Record<Property, string>;

export interface Locale {
  country?: CountryCode;
  dateOrder?: DateOrder;
}

/** Values are cut to this length. No real value is longer, and the cost of comparing grows faster than the length. */
const MAX_LENGTH = 100;

// Placeholders that people and systems enter when they do not have the real value.
const NO_VALUE =
  /^(na|nan|none|null|nil|undefined|unknown|unk|missing|notknown|notgiven|notprovided|notavailable|test|testing|dummy|tbc|tbd|asdf|anonymous|guest|customer|user|admin|fnu|lnu|x+|0+|9{4,})$/;
const NO_MAILBOX =
  /^(test\d*|none|no|na|null|nomail|noemail|noreply|unknown|undefined|dummy|asdf|email|example|sample|x+|a+)@/;
const NO_BIRTH_DATE = /^(19000101|19010101|19700101|18991230|18991231|00010101|99991231|0+|9+)$/;
const NO_PHONE = /^(\d{0,2}?(\d)\2{5,}|0?123456789?0?)$/;

const STREET_WORDS = new Map(
  Object.entries({
    street: "st",
    road: "rd",
    avenue: "ave",
    av: "ave",
    drive: "dr",
    lane: "ln",
    court: "ct",
    place: "pl",
    crescent: "cres",
    boulevard: "blvd",
    terrace: "ter",
    square: "sq",
    close: "cl",
    highway: "hwy",
    circle: "cir",
    north: "n",
    south: "s",
    east: "e",
    west: "w",
    apartment: "apt",
    strasse: "str",
  }),
);

const ascii = (value: string | null | undefined): string =>
  anyAscii((value ?? "").slice(0, MAX_LENGTH))
    .toLowerCase()
    .trim();
const wordsIn = (value: string | null | undefined): string[] =>
  ascii(value)
    .replace(/['`]/g, "")
    .match(/[a-z\d]+/g) ?? [];
const blankIf = (placeholder: RegExp, value: string): string =>
  placeholder.test(value.replace(/[\s._-]/g, "")) ? "" : value;

function name(value: string | null | undefined): string {
  const words = wordsIn(value).filter(
    (word, at, all) => at > 0 || all.length === 1 || !/^(mr|mrs|ms|miss|mx|dr|prof)$/.test(word),
  );
  return blankIf(NO_VALUE, words.join(" "));
}

export function normalise(person: Person, { country, dateOrder }: Locale = {}): NormalisedPerson {
  return {
    firstName: name(person.firstName),
    lastName: name(person.lastName),
    birthDate: blankIf(NO_BIRTH_DATE, birthDate(ascii(person.birthDate), dateOrder)),
    birthCity: name(person.birthCity),
    email: mailbox(ascii(person.email)),
    username: blankIf(NO_VALUE, ascii(person.username)),
    phone: blankIf(NO_PHONE, phoneDigits(ascii(person.phone), country)),
    street: blankIf(NO_VALUE, street(person.street)),
    postcode: postcode(person.postcode),
    city: name(person.city),
  };
}

function street(value: string | null | undefined): string {
  return wordsIn(value)
    .map((word) => STREET_WORDS.get(word) ?? word.replace(/strasse$/, "str"))
    .join(" ");
}

/** Drops a ZIP+4 suffix. Spreadsheets add `.0` to numbers and lose leading zeros, so those are dropped too. */
function postcode(value: string | null | undefined): string {
  const compact = wordsIn(value?.replace(/^(\d{5})-\d{4}$|\.0$/, "$1")).join("");
  return blankIf(NO_VALUE, compact).replace(/^0+(?=\d+$)/, "");
}

/**
 * Returns YYYYMMDD. If day and month are ambiguous, either order will do, because the comparison allows for a swap. For
 * text that is not a date, it returns the digits in the text.
 */
function birthDate(text: string, order?: DateOrder): string {
  const written = text.replace(/[t\s]\d\d?:\d\d.*$|\.0$/, "");
  const [date] = [...readDate(written, order), ...readDate(written)];
  if (!date) return written.replace(/\D/g, "");
  // A two-digit year that would be in the future belongs to the last century.
  const isInFuture = !/\d{4}/.test(written) && date > new Date().toISOString();
  return (isInFuture ? `19${date.slice(2)}` : date).replaceAll("-", "");
}

/** Removes a `+tag`, and the dots in a Gmail address, because they do not change which mailbox gets the mail. */
function mailbox(address: string): string {
  const [, local, domain] = /([^\s<:]+)@([^\s>]+)/.exec(address) ?? [];
  if (!local || !domain) return blankIf(NO_VALUE, address.replace(/[^\w.]/g, ""));
  const isGmail = /^(gmail|googlemail)\.com$/.test(domain);
  const plain = local.replace(/(?<=.)\+.*/, "");
  return blankIf(NO_MAILBOX, isGmail ? `${plain.replaceAll(".", "")}@gmail.com` : `${plain}@${domain}`);
}

/** The national number if the text can be parsed as a phone number, and otherwise the digits in the text. */
function phoneDigits(text: string, country?: CountryCode): string {
  const written = text.replace(/\.0$|\s*(x|ext\.?)\s*\d+$/, "").replace(/^00/, "+");
  const parsed =
    written && (country || written.startsWith("+")) ? parsePhoneNumberFromString(written, country) : undefined;
  const digits = (parsed?.nationalNumber ?? written.replace(/\D/g, "")).replace(/^0+/, "");
  return digits.length < 5 ? "" : digits;
}

/** Gives the same text for different transliterations of a name, such as Müller and Mueller, or Yuri and Jurij. */
export function skeleton(text: string): string {
  return text
    .replace(/[^a-z]/g, "")
    .replace(/([aou])e/g, "$1")
    .replace(/ph/g, "f")
    .replace(/t?sch|tch|sh/g, "s")
    .replace(/kh|ch|ck|c|q/g, "k")
    .replace(/x/g, "ks")
    .replace(/[yj]/g, "i")
    .replace(/w/g, "v")
    .replace(/z/g, "s")
    .replace(/(?<=.)h/g, "")
    .replace(/(.)\1+/g, "$1");
}
