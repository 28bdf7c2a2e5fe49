export interface Money {
  /** In the currency's smallest unit. A safe integer. */
  readonly minor: number;
  readonly currency: string;
}

// Decimal places according to ISO 4217. `Intl` is not used for this, because it gives the places that people usually
// write, which differ for IDR, IQD and others.
const NO_DECIMALS = "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF".split(" ");
const THREE_DECIMALS = "BHD IQD JOD KWD LYD OMR TND".split(" ");
const CURRENCIES = new Set(Intl.supportedValuesOf("currency"));

export function isCurrency(code: string): boolean {
  return CURRENCIES.has(code);
}

/** How many decimal places the currency's minor unit stands for. */
export function decimalsOf(currency: string): number {
  if (NO_DECIMALS.includes(currency)) return 0;
  return THREE_DECIMALS.includes(currency) ? 3 : 2;
}

/**
 * Converts a decimal such as `12.5` to minor units, without floating-point arithmetic. Null if the text is not an
 * unsigned decimal, is more precise than the currency allows, or is too large.
 */
export function toMinorUnits(decimal: string, currency: string): number | null {
  const match = /^(?=.*\d)(\d*)(?:\.(\d*))?$/.exec(decimal);
  if (!match) return null;
  const [, whole = "", fraction = ""] = match;
  const places = decimalsOf(currency);
  if (/[^0]/.test(fraction.slice(places))) return null;
  const minor = Number(whole + fraction.slice(0, places).padEnd(places, "0"));
  return Number.isSafeInteger(minor) ? minor : null;
}

/** Writes an amount as a plain decimal: 1250 USD is `12.50`. */
export function toDecimal({ minor, currency }: Money): string {
  const places = decimalsOf(currency);
  const digits = String(Math.abs(minor)).padStart(places + 1, "0");
  const sign = minor < 0 ? "-" : "";
  return places === 0 ? sign + digits : `${sign}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** Multiplies an amount by a decimal such as `-1.25`, and rounds half away from zero. */
export function times(minor: number, decimal: string): number {
  const [whole = "", fraction = ""] = decimal.split(".");
  const product = BigInt(minor) * BigInt(whole + fraction);
  const scale = 10n ** BigInt(fraction.length);
  return Number((2n * product + (product < 0n ? -scale : scale)) / (2n * scale));
}
