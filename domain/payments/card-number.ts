/** Arguments for zod's `refine`, which keep payment card numbers out of free text. */
export const NO_CARD_NUMBER = [
  (text: string | null): boolean => !holdsCardNumber(text ?? ""),
  "must not hold a whole card number: its last four digits will do",
] as const;

/** Whether a text contains a possible card number: 13 to 19 digits, grouped or not, that pass the Luhn check. */
export function holdsCardNumber(text: string): boolean {
  const runs = text.normalize("NFKC").match(/\d+(?:[\s.\-/_]{1,3}\d+)*/g) ?? [];
  return runs.some((run) => {
    // An expiry date or a security code may be next to the number, so every run of consecutive groups is tested.
    const groups = run.split(/\D+/);
    return groups.some((_, first) =>
      groups.slice(first, first + 19).some((_, more) => isCardNumber(groups.slice(first, first + more + 1).join(""))),
    );
  });
}

function isCardNumber(digits: string): boolean {
  if (!/^[1-9]\d{12,18}$/.test(digits)) return false;
  const weighted = [...digits].reverse().map((digit, place) => Number(digit) * (place % 2 ? 2 : 1));
  return weighted.reduce((total, value) => total + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}
