// The till's basket is stored in the browser, and is changed there before the server is asked. So a reload, an outage
// or a refusal never loses what was scanned.

import { amountFor, inPricedUnits, readQuantity, type Unit as UnitName } from "../../domain/pricing/quantity.ts";
import type { QuoteFragment, TillLineInput, Unit } from "../../generated/operations/web.ts";
import { Stored } from "../ui/stored.ts";

export interface Line {
  id: string;
  barcode?: string;
  sku?: string;
  /** The name from the product search, or the name that the cashier typed for an unknown item. */
  name?: string;
  quantity: string;
  unit: Unit;
  /** The price that the cashier typed, in minor units, for one piece, kilogram, pound, litre or metre. */
  price?: number;
  /** Why the line cannot be sold. Payment is blocked until the cashier fixes or removes the line. */
  problem?: string;
  /** The text looks like a shopper code or an offer code. It is treated as one unless the catalogue has it as a SKU. */
  maybeCode?: boolean;
}

/** The codes that identify the shopper and their offers. */
export interface Codes {
  offerCodes: string[];
  shopperCode?: string;
  cardNumber?: string;
}

/** A basket that is being paid for. */
export interface Payment {
  holdId: string;
  expiresAt: string;
  /** The receipt's number. */
  reference: string;
  quote: QuoteFragment;
  /** The total that the cashier saw before the basket was held. */
  quotedMinor: number;
  lines: TillLineInput[];
  /** Set once the cashier has taken the money. From then on the sale has happened, and only has to be recorded. */
  received?: { at: string; paymentReference: string };
}

export interface Basket {
  lines: Line[];
  codes: Codes;
  /** Why the shopper code was rejected and removed. */
  codeProblem?: string;
  withCredit?: boolean;
  payment?: Payment;
  lastLineId: number;
  lastSale?: { id: string; total: QuoteFragment["total"] };
}

export const EMPTY_BASKET: Basket = { lines: [], codes: { offerCodes: [] }, lastLineId: 0 };

const BY_TILL = new Map<string, Stored<Basket>>();

export function basketOf(tillId: string): Stored<Basket> {
  const stored = BY_TILL.get(tillId) ?? new Stored(`till.${tillId}.basket`, EMPTY_BASKET);
  BY_TILL.set(tillId, stored);
  return stored;
}

export const hasCodes = ({ offerCodes, shopperCode, cardNumber }: Codes): boolean =>
  offerCodes.length > 0 || Boolean(shopperCode ?? cardNumber);

/**
 * Starts the next sale. Lines scanned during payment are kept, but only as items, so that one shopper's code is never
 * applied to the next shopper's sale.
 */
export function afterSale(basket: Basket, lastSale: Basket["lastSale"]): Basket {
  const lines = unpaidLines(basket).map((line) => ({ ...line, maybeCode: false }));
  return { ...EMPTY_BASKET, lines, lastLineId: lines.length > 0 ? basket.lastLineId : 0, lastSale };
}

export function unpaidLines({ lines, payment }: Basket): Line[] {
  const paid = new Set(payment?.lines.map(({ lineId }) => lineId));
  return lines.filter(({ id }) => !paid.has(id));
}

export function withCodes(basket: Basket, codes: Partial<Codes>): Basket {
  return { ...basket, codes: { ...basket.codes, ...codes }, codeProblem: undefined };
}

/** Adds a shopper code or an offer code. Only shopper codes begin with U. `]C0` is a scanner's prefix for Code 128. */
export function withCode(basket: Basket, typed: string): Basket {
  const code = typed.replace(/^\]C0|[\s-]/g, "").toUpperCase();
  const offerCodes = [...new Set([...basket.codes.offerCodes, code])];
  return withCodes(basket, code.startsWith("U") ? { shopperCode: code } : { offerCodes });
}

export function withLine(basket: Basket, line: Partial<Line>): Basket {
  const id = basket.lastLineId + 1;
  return {
    ...basket,
    lastLineId: id,
    lines: [...basket.lines, { quantity: "1", unit: "EACH", ...line, id: String(id) }],
  };
}

export function withLineChanged(basket: Basket, id: string, changes: Partial<Line>): Basket {
  return { ...basket, lines: basket.lines.map((line) => (line.id === id ? { ...line, ...changes } : line)) };
}

export function withoutLine(basket: Basket, id: string): Basket {
  return { ...basket, lines: basket.lines.filter((line) => line.id !== id) };
}

/** A shopper code or offer code has 20 characters. It is not all digits, and not a GS1 code that starts with a GTIN. */
const LOOKS_LIKE_CODE = /^(\]C0)?(?!01\d{14}|\d{20})(\w[\s-]*){20}$/;
/** A number of pieces (`3*`) or a weight (`0.750*`), followed by a barcode. */
const QUANTITY_AND_BARCODE = /^(?:([1-9]\d{0,3})|(\d*[.,]\d+))\s*\*\s*(.+)$/;

/** Adds a line for scanned or typed text. */
export function withScanned(basket: Basket, typed: string, weightUnit: Unit): Basket {
  if (LOOKS_LIKE_CODE.test(typed)) return withLine(basket, { barcode: typed, maybeCode: true });
  const [, pieces, weight, barcode = typed] = QUANTITY_AND_BARCODE.exec(typed) ?? [];
  if (!weight) return withLine(basket, { barcode, quantity: pieces ?? "1" });
  const quantity = weight.replace(",", ".");
  const problem = readQuantity(quantity) ? undefined : `${weight} is not a weight above zero.`;
  return withLine(basket, { barcode, quantity, unit: weightUnit, problem });
}

/** The lines that have no problem, converted to the API's input. */
export function sellableLines({ lines }: Basket, currency: string): TillLineInput[] {
  return lines
    .filter(({ problem }) => !problem)
    .map(({ id, barcode, sku, name, quantity, unit, price }) => {
      const size = inPricedUnits(readQuantity(quantity) ?? 0, unit.toLowerCase() as UnitName);
      const amount = price === undefined ? null : { minor: amountFor(size, price), currency };
      return { lineId: id, barcode, sku, name, quantity, unit, amount };
    });
}
