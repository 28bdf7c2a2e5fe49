// Finds the product and the price of each line. If the till has priced a line, its product may be unknown. Such a line
// is sold at the till's price, with no discount.

import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import type { Measure } from "../../../../domain/barcodes/in-store.ts";
import { readScan } from "../../../../domain/barcodes/scan.ts";
import { MAX_PRICE_MINOR } from "../../../../domain/money/input.ts";
import { roundedProportion, sum } from "../../../../domain/money/shares.ts";
import { amountFor, inPricedUnits, ONE, readQuantity } from "../../../../domain/pricing/quantity.ts";
import type { Line } from "../../../../domain/pricing/units.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import { orRefusal, Refusal } from "../../../../platform/errors/refusal.ts";
import { pickReading, priceOfScan, readingsOf } from "../../catalogue/products/scans.ts";
import { itemsBySku, type ShelfItem, type SkuItem, shelfItems } from "../../catalogue/products/shelf.ts";
import type { Transaction } from "../../runtime.ts";
import type { SentLine } from "./basket.ts";
import { amountOf, goodsOf, type PricedLine } from "./line.ts";

export interface BasketLine extends PricedLine {
  /** Null if no offer may cover the line. */
  item: SkuItem | null;
  /** The barcode and the SKU that the till gave. */
  sentAs: string[];
  /** The pricer sees the line as `count` units, each of `size` millionths of a piece or kilogram. */
  count: number;
  size: number;
  /**
   * The catalogue's price for one piece, label or kilogram. Null if the till gave the amount, or if there is no price.
   */
  shelfMinor: number | null;
}

export interface IdentifyOptions {
  /** The catalogue prices that a hold has fixed, by `goodsOf`. */
  fixedPrices?: Record<string, number>;
  /** Set for a sale that has already been made. A line with no known price then costs 0, instead of being refused. */
  hasHappened?: boolean;
}

type Match = { item: SkuItem; measure?: Measure };

export const forPricer = (line: BasketLine): Line => ({
  sku: line.gtin ?? `sku ${line.sku}`,
  minor: line.item ? amountOf(line) : 0,
  count: line.count,
  size: line.size,
});

export async function identifyLines(
  db: Transaction,
  store: Store,
  sent: readonly SentLine[],
  options: IdentifyOptions = {},
): Promise<BasketLine[]> {
  const byBarcode = await findByBarcode(db, store, sent);
  // A till that has only one field for codes sends a produce code as a barcode.
  const skus = sent.map(({ lineId, sku, barcode }, index) =>
    lineId === null || "item" in (byBarcode[index] ?? {}) ? null : (sku ?? barcode),
  );
  const bySku = await itemsBySku(
    db,
    store,
    skus.flatMap((sku) => sku ?? []),
  );

  const lines = sent.map((line, index) => {
    const sku = skus[index];
    const item = bySku.get(sku ?? "");
    const scanned = byBarcode[index];
    const isSkuOnly = !scanned || (sku && looksLikeSku(sku, scanned));
    const fallback = isSkuOnly ? notFound(`SKU or produce code ${sku}`) : scanned;
    const found = item ? { item } : fallback;
    const field = [line.lineId === null ? "lines" : "tillLines", index, line.barcode ? "barcode" : "sku"];
    return toBasketLine(line, found, store, options, field);
  });
  if (!Number.isSafeInteger(sum(lines.map((line) => Math.abs(amountOf(line))))))
    throw new Refusal("INVALID_INPUT", "The basket comes to more than can be counted.");
  return mergeLines(lines);
}

const notFound = (what: string): Refusal => new Refusal("NOT_FOUND", `The catalogue has no product with the ${what}.`);

/**
 * Whether a code that failed as a barcode looks like a SKU instead. A malformed GS1 barcode does not, so that the till
 * gets the refusal that says what is wrong with it.
 */
const looksLikeSku = (code: string, scanned: Match | Refusal): boolean =>
  /^(?!01\d{14})[\w\s-]+$/.test(code) && scanned instanceof Refusal && scanned.code === "BARCODE_MALFORMED";

/** For each line: its product, or a refusal, or null if the line has no barcode. */
async function findByBarcode(
  db: Transaction,
  store: Store,
  sent: readonly SentLine[],
): Promise<(Match | Refusal | null)[]> {
  const checked = sent.map(({ barcode }) => barcode && orRefusal(() => readScan(barcode) && barcode));
  const validBarcodes = [...new Set(checked.filter((barcode) => typeof barcode === "string"))];
  const readings = await readingsOf(db, validBarcodes);
  const shelf = await shelfItems(
    db,
    store,
    readings.flat().map(({ gtin }) => gtin),
  );
  const items = new Map(shelf.map((item) => [item.gtin, item]));
  const found = new Map(
    validBarcodes.map((barcode, at) => {
      const candidates = readings[at] ?? [];
      const candidateItems = candidates.map(({ gtin }) => items.get(gtin) ?? null);
      return [barcode, orRefusal(() => pickReading(candidates, candidateItems))];
    }),
  );
  return checked.map((barcode) =>
    typeof barcode === "string" ? (found.get(barcode) ?? notFound(`barcode ${barcode}`)) : barcode,
  );
}

function toBasketLine(
  sent: SentLine,
  found: Match | Refusal,
  store: Store,
  { fixedPrices = {}, hasHappened }: IdentifyOptions,
  field: (string | number)[],
): BasketLine {
  const { lineId, barcode, quantity, unit } = sent;
  const { item = null, measure: onLabel } = found instanceof Refusal ? {} : found;
  const gtin = item && item.gtin !== NO_GTIN ? item.gtin : null;
  const names = { gtin, sku: gtin ? sent.sku : (item?.sku ?? sent.sku), label: !item || onLabel ? barcode : null };
  const isPieces = unit === "each" && quantity > 0 && quantity % ONE === 0;
  const pieces = isPieces ? quantity / ONE : 1;
  const size = isPieces ? ONE : inPricedUnits(quantity, unit);

  // A weight from the till overrides a weight on the label. A price on the label is always for the whole pack.
  const pricedMeasure = isPieces || onLabel?.kind === "price" ? onLabel : undefined;
  const shelfMinor =
    sent.amount === null
      ? (fixedPrices[goodsOf(names)] ?? (item && priceOfScan({ item, measure: pricedMeasure }, store)))
      : null;
  const isPriced = shelfMinor !== null && shelfMinor <= MAX_PRICE_MINOR;
  if (sent.amount === null && !isPriced && !hasHappened) {
    if (found instanceof Refusal) throw new Refusal(found.code, found.message, ...field);
    throw new Refusal("PRODUCT_NOT_PRICED", `${found.item.name} has no price in ${store.name}.`, ...field);
  }
  const pricedQuantity = pricedMeasure || isPieces ? pieces * ONE : size;
  const amount = sent.amount ?? (isPriced ? amountFor(pricedQuantity, shelfMinor) : 0);
  const unitMinor = Math.round(amount / pieces);
  const units = item && isPieces && onLabel ? unitsOnLabels(pieces, onLabel, item, store) : { count: pieces, size };
  const isDiscountable = sent.discountable && !item?.neverDiscounted && units.count * units.size > 0;

  return {
    ...names,
    lineId,
    name: gtin ? null : (item?.name ?? sent.name),
    known: item !== null,
    quantity: pieces,
    unitMinor,
    unit,
    measure: isPieces ? null : quantity,
    amount: isPieces && unitMinor * pieces === amount ? null : amount,
    discount: 0,
    item: isDiscountable ? item : null,
    sentAs: [barcode, sent.sku].filter((name) => name !== null),
    count: Math.max(units.count, 1),
    size: units.size,
    shelfMinor,
  };
}

/**
 * How much the labelled packs contain. If a label gives only a price, the size is that price divided by the
 * catalogue's.
 */
function unitsOnLabels(
  labels: number,
  measure: Measure,
  item: ShelfItem,
  store: Store,
): { count: number; size: number } {
  const stated = readQuantity(measure.value) ?? 0;
  if (measure.kind === "count") return { count: (labels * stated) / ONE, size: ONE };
  if (measure.kind === "weight") return { count: labels, size: stated };
  const price = priceOfScan({ item, measure }, store) ?? 0;
  return { count: labels, size: item.priceMinor ? roundedProportion(price, ONE, item.priceMinor) : ONE };
}

/** Merges lines that have no id into one line for each product and price. */
function mergeLines(lines: readonly BasketLine[]): BasketLine[] {
  const merged = new Map<string, BasketLine>();
  for (const line of lines) {
    const key = line.lineId ?? `${goodsOf(line)} ${line.unitMinor}`;
    const earlier = merged.get(key);
    merged.set(
      key,
      earlier ? { ...earlier, quantity: earlier.quantity + line.quantity, count: earlier.count + line.count } : line,
    );
  }
  return [...merged.values()];
}
