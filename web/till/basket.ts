// The basket is kept in the browser, and changes there first. So no reload, outage or refusal loses what was scanned.
import type { QuoteFragment, TillLineInput, Unit } from "../../generated/operations/web.ts";
import { amountFor, inPricedUnits, readQuantity, type Unit as UnitName } from "../../platform/pricing/quantity.ts";
import { Stored } from "../ui/stored.ts";

export interface Line {
  id: string;
  barcode?: string;
  sku?: string;
  /** From the search, or typed for an unknown item. */
  name?: string;
  quantity: string;
  unit: Unit;
  /** The cashier's price for a piece or a kilogram, in minor units. */
  price?: number;
  /** Why it cannot be sold as it is. It then waits for the cashier, and keeps the basket from being paid. */
  problem?: string;
}

/** A basket that is being paid for. */
export interface Payment {
  holdId: string;
  expiresAt: string;
  quote: QuoteFragment;
  lines: TillLineInput[];
  /** Set once the cashier has taken the money. From then on the sale has happened, and only has to be recorded. */
  received?: { at: string; paymentReference: string };
}

export interface Basket {
  lines: Line[];
  offerCodes: string[];
  shopperCode?: string;
  cardNumber?: string;
  /** Why a shopper's code was dropped. */
  codeProblem?: string;
  withCredit?: boolean;
  payment?: Payment;
  lastLineId: number;
  /** How many sales this till has made here, and the latest. */
  sales: number;
  lastSale?: { id: string; total: QuoteFragment["total"] };
}

const EMPTY: Basket = { lines: [], offerCodes: [], lastLineId: 0, sales: 0 };

export const basketOf = (tillId: string): Stored<Basket> => new Stored(`till.${tillId}.basket`, EMPTY);

export const emptied = ({ sales }: Basket): Basket => ({ ...EMPTY, sales });

/** What was scanned while the shopper paid stays for the next sale. */
export function afterSale(basket: Basket, lastSale: Basket["lastSale"]): Basket {
  const lines = unpaidLines(basket);
  return { ...EMPTY, lines, lastLineId: lines.length > 0 ? basket.lastLineId : 0, sales: basket.sales + 1, lastSale };
}

export function unpaidLines({ lines, payment }: Basket): Line[] {
  const paid = new Set(payment?.lines.map(({ lineId }) => lineId));
  return lines.filter(({ id }) => !paid.has(id));
}

export function withLine(basket: Basket, line: Partial<Line>): Basket {
  const id = basket.lastLineId + 1;
  return {
    ...basket,
    lastLineId: id,
    lines: [...basket.lines, { quantity: "1", unit: "EACH", ...line, id: String(id) }],
  };
}

export function changingLine(basket: Basket, id: string, changes: Partial<Line>): Basket {
  return { ...basket, lines: basket.lines.map((line) => (line.id === id ? { ...line, ...changes } : line)) };
}

export function withoutLine(basket: Basket, id: string): Basket {
  return { ...basket, lines: basket.lines.filter((line) => line.id !== id) };
}

/**
 * A shopper's code and an offer's have 20 characters, and only the first begins with U. `3*` before a code is a number of
 * pieces, and `0.750*` a weight.
 */
export function withScanned(basket: Basket, typed: string, weightUnit: Unit): Basket {
  const code = typed.replace(/^\]C0|[\s-]/g, "").toUpperCase();
  if (/^U\w{19}$/.test(code)) return { ...basket, shopperCode: code, codeProblem: undefined };
  if (/^(?!01\d{14}|\d{20})\w{20}$/.test(code))
    return { ...basket, offerCodes: [...new Set([...basket.offerCodes, code])] };
  const [, pieces, weight, barcode = typed] = /^(?:([1-9]\d{0,3})|(\d*[.,]\d+))\s*\*\s*(.+)$/.exec(typed) ?? [];
  return withLine(
    basket,
    weight ? { barcode, quantity: weight.replace(",", "."), unit: weightUnit } : { barcode, quantity: pieces ?? "1" },
  );
}

/** The lines that have no problem, as the API takes them. */
export function sellableLines({ lines }: Basket, currency: string): TillLineInput[] {
  return lines
    .filter(({ problem }) => !problem)
    .map(({ id, barcode, sku, name, quantity, unit, price }) => {
      const size = inPricedUnits(readQuantity(quantity) ?? 0, unit.toLowerCase() as UnitName);
      const amount = price === undefined ? null : { minor: amountFor(size, price), currency };
      return { lineId: id, barcode, sku, name, quantity, unit, amount };
    });
}
