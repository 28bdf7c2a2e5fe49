// Cashiers type a decimal point or a decimal comma, as their keypad has it.
import type { Unit } from "../../generated/operations/web.ts";
import { MAX_PRICE_MINOR } from "../../platform/money/input.ts";
import { toMinorUnits } from "../../platform/money/money.ts";
import { ONE, readQuantity, writeQuantity } from "../../platform/pricing/quantity.ts";
import { Refused } from "../api/use-action.ts";
import type { Values } from "../ui/form.tsx";

const refuse = (name: string, message: string): Refused => new Refused({ field: ["input", name], message });

export function quantityIn(values: Values, name: string, unit: Unit): string {
  const quantity = readQuantity(values.text(name).replace(",", "."));
  if (!quantity) throw refuse(name, "Type a number above zero, such as 2 or 0.750.");
  if (unit === "EACH" && quantity % ONE > 0) throw refuse(name, "Pieces are whole. For a weight, choose its unit.");
  return writeQuantity(quantity);
}

/** Undefined when it is left empty. `1,000` could be one or a thousand, and is refused. */
export function priceIn(values: Values, name: string, currency: string): number | undefined {
  const typed = values.optional(name);
  if (typed === null) return undefined;
  const minor = toMinorUnits(typed.replace(/,(?=\d{1,2}$)/, "."), currency);
  if (minor === null || minor > MAX_PRICE_MINOR)
    throw refuse(name, `${typed} is not a price in ${currency}. Type it without a thousands separator.`);
  return minor;
}
