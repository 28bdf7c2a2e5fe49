// Quantities are whole millionths, as money is whole minor units.
import { roundedProportion } from "../money/shares.ts";

const PLACES = 6;

export const ONE = 10 ** PLACES;

/** The most of one line, in its own unit. Fuel and grams come in large numbers. */
export const MAX_LINE_QUANTITY = 999_999;

export const UNITS = ["each", "kg", "g", "lb", "oz", "l", "ml", "gal", "m", "ft"] as const;

export type Unit = (typeof UNITS)[number];

/** Prices and offers are for a kilogram, a pound or a litre, so these count as a part of one. */
const PER_PRICED_UNIT: Partial<Record<Unit, number>> = { g: 1000, oz: 16, ml: 1000 };

export const QUANTITY_FORM = `a number such as 2 or 0.750, from 0 to ${MAX_LINE_QUANTITY}, with a point and at most ${PLACES} decimals`;

/** Reads `0.750` by its digits alone. Null when it is not of `QUANTITY_FORM`. */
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

/** How much a quantity is of the unit that prices are for: 750 g are 0.75. */
export function inPricedUnits(quantity: number, unit: Unit): number {
  return roundedProportion(quantity, 1, PER_PRICED_UNIT[unit] ?? 1);
}

/** What a quantity comes to at an amount for one, rounded half up. */
export function amountFor(quantity: number, minorForOne: number): number {
  return roundedProportion(minorForOne, quantity, ONE);
}
