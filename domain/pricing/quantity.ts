// Quantities are stored as integers in millionths, in the same way that money is stored in minor units.
import { roundedProportion } from "../money/shares.ts";

const PLACES = 6;

export const ONE = 10 ** PLACES;

/** The largest quantity of one line, in the line's own unit. It is high because of fuel and grams. */
const MAX_LINE_QUANTITY = 999_999;

export const UNITS = ["each", "kg", "g", "lb", "oz", "l", "ml", "gal", "m", "ft"] as const;

export type Unit = (typeof UNITS)[number];

/** Prices and offers are per kilogram, pound or litre. This is how many of each smaller unit make one of those. */
const PER_PRICED_UNIT: Partial<Record<Unit, number>> = { g: 1000, oz: 16, ml: 1000 };

export const QUANTITY_FORM = `a number such as 2 or 0.750, from 0 to ${MAX_LINE_QUANTITY}, with a point and at most ${PLACES} decimals`;

/** Converts a decimal such as `0.750` to millionths, exactly. Null if it does not fit `QUANTITY_FORM`. */
export function readQuantity(decimal: string): number | null {
  const [, whole, fraction = ""] = /^(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(decimal.trim()) ?? [];
  if (whole === undefined || /[^0]/.test(fraction.slice(PLACES))) return null;
  const quantity = Number(whole + fraction.slice(0, PLACES).padEnd(PLACES, "0"));
  return quantity <= MAX_LINE_QUANTITY * ONE ? quantity : null;
}

/** Writes a quantity with as few decimals as it needs. */
export function writeQuantity(quantity: number): string {
  const fraction = String(quantity % ONE).padStart(PLACES, "0");
  return `${Math.floor(quantity / ONE)}.${fraction}`.replace(/\.?0*$/, "");
}

/** Converts a quantity to the unit that prices are given in: 750 g becomes 0.75 kg. */
export function inPricedUnits(quantity: number, unit: Unit): number {
  return roundedProportion(quantity, 1, PER_PRICED_UNIT[unit] ?? 1);
}

/** Multiplies an amount per unit by a quantity in millionths, and rounds half up. */
export function amountFor(quantity: number, minorForOne: number): number {
  return roundedProportion(minorForOne, quantity, ONE);
}
