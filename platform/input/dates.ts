// Reads dates as people write them, in several formats and languages.
export type DateOrder = "dmy" | "mdy";

const asciiLetters = (word: string): string =>
  word
    .normalize("NFD")
    .replace(/[^a-z]/gi, "")
    .toLowerCase();

let monthNames: Map<string, number> | undefined;

function monthNamed(word: string): number | undefined {
  monthNames ??= new Map([
    ["sept", 9],
    ["sep", 9],
    ["mrz", 3],
    ...["pt", "nl", "it", "es", "fr", "de", "en"].flatMap((language) =>
      (["long", "short"] as const).flatMap((month) => {
        const { format } = new Intl.DateTimeFormat(language, { month, timeZone: "UTC" });
        return Array.from({ length: 12 }, (_, index): [string, number] => [
          asciiLetters(format(Date.UTC(2001, index))),
          index + 1,
        ]);
      }),
    ),
  ]);
  return monthNames.get(asciiLetters(word));
}

/**
 * The dates that a text can mean, in the form `2026-03-01`. There are two if the text is valid both with the day first
 * and with the month first, and `order` does not decide.
 */
export function readDate(text: string, order?: DateOrder): string[] {
  const compact = /^((?:18|19|20)\d\d)(\d\d)(\d\d)$/.exec(text)?.slice(1);
  const numbers = compact ?? /^(\d\d)(\d\d)(\d{4})$/.exec(text)?.slice(1) ?? text.match(/\d+/g) ?? [];
  const words = text.match(/\p{L}+/gu) ?? [];
  // Takes the last word that names a month, because "mar" also means Tuesday in three languages.
  const month = words.map(monthNamed).findLast(Boolean);
  const [first = "", second = "", third = ""] = numbers;

  if (month) {
    if (numbers.length !== 2) return [];
    return first.length === 4 ? dateOf(first, month, second) : dateOf(second, month, first);
  }
  // Apart from a leading weekday, a long word or a letter directly after a digit means that this is not a date.
  if (numbers.length !== 3 || /[a-z]{4}|\d[a-z]/i.test(text.replace(/^\p{L}+,?\s/u, ""))) return [];
  if (first.length === 4) return dateOf(first, Number(second), third);
  const dmy = dateOf(third, Number(second), first);
  const mdy = dateOf(third, Number(first), second);
  // A date that is written with dots has the day first, if that gives a real date.
  const knownOrder = order ?? (/^\d+\.\s?\d+\./.test(text) && dmy.length > 0 ? "dmy" : undefined);
  return knownOrder ? { dmy, mdy }[knownOrder] : [...new Set([...dmy, ...mdy])];
}

/** The order of day and month, if the text shows it by having a number over twelve in one of the two places. */
export function dateOrderOf(text: string): DateOrder | undefined {
  const [, first, second] =
    /^(?:\p{L}+,?\s)?(\d\d?)[\s./-]+(\d\d?)[\s./-]+\d/u.exec(text) ??
    /^(?!18|19|20)(\d\d)(\d\d)\d{4}$/.exec(text) ??
    [];
  const isFirstDay = Number(first) > 12;
  const isSecondDay = Number(second) > 12;
  if (isFirstDay === isSecondDay) return undefined;
  return isFirstDay ? "dmy" : "mdy";
}

/** A list with the one date, or an empty list if there is no such date. A two-digit year is from 1950 to 2049. */
function dateOf(yearText: string, month: number, day: string): string[] {
  const year = yearText.length === 2 ? ((Number(yearText) + 50) % 100) + 1950 : Number(yearText);
  const date = new Date(Date.UTC(year, month - 1, Number(day)));
  const isReal = year >= 1800 && year < 2200 && date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(day);
  return isReal ? [date.toISOString().slice(0, 10)] : [];
}
