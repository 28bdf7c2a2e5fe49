export type DateOrder = "dmy" | "mdy";

const plain = (word: string): string =>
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
          plain(format(Date.UTC(2001, index))),
          index + 1,
        ]);
      }),
    ),
  ]);
  return monthNames.get(plain(word));
}

/** The dates that a text can mean, as `2026-03-01`: none, one, or with the day first and with the month first. */
export function readDate(text: string, order?: DateOrder): string[] {
  const compact = /^((?:18|19|20)\d\d)(\d\d)(\d\d)$/.exec(text)?.slice(1);
  const numbers = compact ?? /^(\d\d)(\d\d)(\d{4})$/.exec(text)?.slice(1) ?? text.match(/\d+/g) ?? [];
  const words = text.match(/\p{L}+/gu) ?? [];
  // The last, as "mar" is a Tuesday in three languages.
  const month = words.map(monthNamed).findLast(Boolean);
  const [first = "", second = "", third = ""] = numbers;

  if (month)
    return numbers.length !== 2 ? [] : first.length === 4 ? dateOf(first, month, second) : dateOf(second, month, first);
  if (numbers.length !== 3 || /[a-z]{4}|\d[a-z]/i.test(text.replace(/^\p{L}+,?\s/u, ""))) return [];
  if (first.length === 4) return dateOf(first, Number(second), third);
  const dmy = dateOf(third, Number(second), first);
  const mdy = dateOf(third, Number(first), second);
  // Nobody who writes dots puts the month first.
  const settled = order ?? (/^\d+\.\s?\d+\./.test(text) && dmy.length > 0 ? "dmy" : undefined);
  return settled ? { dmy, mdy }[settled] : [...new Set([...dmy, ...mdy])];
}

/** The order that a date shows, by having a number over twelve. */
export function orderIn(text: string): DateOrder | undefined {
  const [, first, second] =
    /^(?:\p{L}+,?\s)?(\d\d?)[\s./-]+(\d\d?)[\s./-]+\d/u.exec(text) ??
    /^(?!18|19|20)(\d\d)(\d\d)\d{4}$/.exec(text) ??
    [];
  const isDay = Number(first) > 12;
  const isSecondDay = Number(second) > 12;
  return isDay === isSecondDay ? undefined : isDay ? "dmy" : "mdy";
}

/** Two digits are a year from 1950 to 2049. */
function dateOf(written: string, month: number, day: string): string[] {
  const year = written.length === 2 ? ((Number(written) + 50) % 100) + 1950 : Number(written);
  const date = new Date(Date.UTC(year, month - 1, Number(day)));
  const isReal = year >= 1800 && year < 2200 && date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(day);
  return isReal ? [date.toISOString().slice(0, 10)] : [];
}
