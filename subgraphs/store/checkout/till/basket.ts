// Parses the basket that a till or a phone sends.

import { z } from "zod";
import { canonicalScan } from "../../../../domain/barcodes/scan.ts";
import { MAX_QUANTITY, minorIn } from "../../../../domain/campaigns/terms.ts";
import { limitsAllow } from "../../../../domain/grants/limits.ts";
import { charge, price } from "../../../../domain/money/input.ts";
import { BASKET_LIMITS, decimalQuantity, lineId } from "../../../../domain/pricing/input.ts";
import { ONE, UNITS, type Unit } from "../../../../domain/pricing/quantity.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import type {
  BasketQuoteInput,
  MoneyInput,
  ReportedLineInput,
  TillLineInput,
} from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { normalizeCode } from "../../../../platform/crypto/codes.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { orRefusal, Refusal } from "../../../../platform/errors/refusal.ts";
import { idempotencyKey, list, optionalText, parseInput, wholeNumber } from "../../../../platform/input/parse.ts";
import { requireStore } from "../../catalogue/stores/stores.ts";
import type { Transaction } from "../../runtime.ts";

/** A line as it was sent, before its product has been looked up. */
export interface SentLine {
  /** Null for a line from the input's `lines`. Those have no ids, and are merged by product and price. */
  lineId: string | null;
  barcode: string | null;
  sku: string | null;
  name: string | null;
  /** In millionths of `unit`. */
  quantity: number;
  unit: Unit;
  /** The price of the whole line, in minor units. If it is null, the catalogue's price is used. */
  amount: number | null;
  discountable: boolean;
}

/** A basket as the till sent it, so that a refusal can point at a line or a code by its index. */
export interface Basket {
  lines: SentLine[];
  offerCodes: string[];
  shopperCode: string | null;
  cardNumber: string | null;
  credit: number | null;
  /** What a retry with the same idempotency key must match. Its hash is stored, so do not change its shape. */
  idempotencyInput: unknown;
}

export interface BasketInput {
  lines?: ReportedLineInput[];
  tillLines?: TillLineInput[] | null;
  offerCodes?: string[] | null;
  shopperCode?: string | null;
  cardNumber?: string | null;
  credit?: MoneyInput | null;
  holdId?: string | null;
}

const barcodeLine = z.object({
  barcode: z.string(),
  quantity: wholeNumber(1, MAX_QUANTITY),
  unitPrice: price.nullish(),
} satisfies Record<keyof ReportedLineInput, z.ZodType>);

export const barcodeLines = list(barcodeLine, BASKET_LIMITS.lines).default([]);

const tillLine = z
  .object({
    lineId: lineId.nullish(),
    barcode: optionalText(2000),
    sku: optionalText(100),
    name: optionalText(300),
    quantity: decimalQuantity.nullish(),
    unit: z.string().toLowerCase().pipe(z.enum(UNITS)).nullish(),
    amount: charge.nullish(),
    discountable: z.boolean().nullish(),
  } satisfies Record<keyof TillLineInput, z.ZodType>)
  .refine(({ barcode, sku }) => barcode ?? sku, "must have a barcode or a SKU")
  .refine(({ amount, discountable }) => !amount || amount.minor >= 0 || discountable === false, {
    message: "may be negative only on a line that is not discountable, such as a returned deposit",
    path: ["amount"],
  });

const basketInput = z.object({
  lines: barcodeLines,
  tillLines: list(tillLine, BASKET_LIMITS.lines).nullish(),
  offerCodes: list(z.string().transform(normalizeCode), BASKET_LIMITS.offerCodes).nullish(),
  shopperCode: z.string().transform(normalizeCode).nullish(),
  cardNumber: optionalText(60),
  credit: price.nullish(),
} satisfies Record<Exclude<keyof BasketQuoteInput, "storeId">, z.ZodType>);

/** Loads a store, and denies a caller who does not work there. */
export async function ownStore(db: Transaction, till: Caller, storeId: string): Promise<Store> {
  const store = await requireStore(db, storeId);
  if (!limitsAllow(till.limits, { store }))
    throw new Denial("FORBIDDEN", "Tills and staff work in their own store only.");
  return store;
}

export function idempotencyKeyOf(input: { idempotencyKey: string }): string {
  return parseInput(z.object({ idempotencyKey }), input).idempotencyKey;
}

/** A barcode that cannot be parsed is only trimmed. It is refused later, unless the till gave the line's price. */
export function canonicalBarcode(barcode: string): string {
  const canonical = orRefusal(() => canonicalScan(barcode));
  return canonical instanceof Refusal ? barcode.trim() : canonical;
}

/** Requires either `lines` or `tillLines`, and never both. With `mayBeLeftOut`, it also accepts neither. */
export function requireLines(input: { lines?: unknown[]; tillLines?: unknown[] | null }, mayBeLeftOut = false): void {
  const field = input.tillLines ? "tillLines" : "lines";
  if (input.tillLines && input.lines?.length)
    throw new Refusal("INVALID_INPUT", "Give lines or tillLines, not both.", field);
  if (!mayBeLeftOut && !(input.tillLines ?? input.lines)?.length)
    throw new Refusal("INVALID_INPUT", `${field}: must not be empty`, field);
}

export function parseBasket(input: BasketInput, { currency }: Store): Basket {
  const parsed = parseInput(basketInput, input);
  requireLines(parsed, Boolean(input.holdId));
  const inCurrency = (amount: MoneyInput, ...field: (string | number)[]): number =>
    minorIn(currency, amount, ...field.map(String));

  const scanned = parsed.lines.map(({ barcode, quantity }) => ({ barcode: canonicalBarcode(barcode), quantity }));
  const lines: SentLine[] =
    parsed.tillLines?.map(({ lineId, quantity, unit, amount, discountable, ...names }, index) => ({
      ...names,
      lineId: lineId ?? String(index + 1),
      quantity: quantity ?? ONE,
      unit: unit ?? "each",
      amount: amount ? inCurrency(amount, "tillLines", index, "amount") : null,
      discountable: discountable ?? true,
    })) ??
    parsed.lines.map(({ barcode, quantity, unitPrice }, index) => ({
      lineId: null,
      barcode: canonicalBarcode(barcode),
      sku: null,
      name: null,
      quantity: quantity * ONE,
      unit: "each",
      amount: unitPrice ? quantity * inCurrency(unitPrice, "lines", index, "unitPrice") : null,
      discountable: true,
    }));
  requireDistinctIds(lines);

  const { cardNumber } = parsed;
  const codes = { offerCodes: parsed.offerCodes ?? [], shopperCode: parsed.shopperCode || null };
  const credit = parsed.credit ? inCurrency(parsed.credit, "credit") : null;
  const idempotencyInput = {
    lines: parsed.tillLines ? lines : scanned,
    ...codes,
    cardNumber: cardNumber ?? undefined,
    credit: credit ?? undefined,
  } satisfies Record<Exclude<keyof Basket, "idempotencyInput">, unknown>;
  return { lines, ...codes, cardNumber, credit, idempotencyInput };
}

export function requireDistinctIds(lines: readonly { lineId: string | null }[]): void {
  const seen = new Set<string>();
  for (const [index, { lineId: id }] of lines.entries()) {
    if (id === null) continue;
    if (seen.has(id))
      throw new Refusal("INVALID_INPUT", `Two lines have the id "${id}".`, "tillLines", index, "lineId");
    seen.add(id);
  }
}
