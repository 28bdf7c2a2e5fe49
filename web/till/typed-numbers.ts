// Parses quantities and prices. Cashiers may type a decimal point or a decimal comma, depending on their keypad.

import { MAX_PRICE_MINOR } from "../../domain/money/input.ts";
import { decimalsOf, toMinorUnits } from "../../domain/money/money.ts";
import { ONE, readQuantity, writeQuantity } from "../../domain/pricing/quantity.ts";
import type { Unit } from "../../generated/operations/web.ts";
import { RefusalError } from "../api/use-action.ts";
import type { FormValues } from "../ui/form.tsx";

/** `1,000` and `1.000` are ambiguous: each could mean one or a thousand. */
const MAYBE_THOUSANDS = /[.,]\d{3}$/;

const refuse = (name: string, message: string): RefusalError => new RefusalError({ field: ["input", name], message });

export function readQuantityField(values: FormValues, name: string, unit: Unit): string {
  const typed = values.text(name).trim();
  if (unit === "G" && MAYBE_THOUSANDS.test(typed)) throw refuse(name, "Type grams without a thousands separator.");
  const quantity = readQuantity(typed.replace(",", "."));
  if (!quantity) throw refuse(name, "Type a number above zero, such as 2 or 0.750.");
  if (unit === "EACH" && quantity % ONE > 0)
    throw refuse(name, "Pieces must be a whole number. For a weight, choose a unit of weight.");
  return writeQuantity(quantity);
}

/** Returns the price in minor units, or undefined if the field is empty. */
export function readPriceField(values: FormValues, name: string, currency: string): number | undefined {
  const typed = values.optional(name);
  if (typed === null) return undefined;
  const isUnclear = MAYBE_THOUSANDS.test(typed) && decimalsOf(currency) < 3;
  const minor = isUnclear ? null : toMinorUnits(typed.replace(",", "."), currency);
  if (minor === null || minor > MAX_PRICE_MINOR)
    throw refuse(name, `${typed} is not a price in ${currency}. Type it without a thousands separator.`);
  return minor;
}
