// Finds each line's product. A line that the till has priced needs none: it then passes through, with no discount.

import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import type { Measure } from "../../../../domain/barcodes/in-store.ts";
import { readScan } from "../../../../domain/barcodes/scan.ts";
import { MAX_PRICE_MINOR } from "../../../../domain/money/input.ts";
import { roundedProportion, sum } from "../../../../domain/money/shares.ts";
import { amountFor, inPricedUnits, ONE, readQuantity } from "../../../../domain/pricing/quantity.ts";
import type { Line } from "../../../../domain/pricing/units.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import { orRefusal, Refusal } from "../../../../platform/errors/refusal.ts";
import { known, priceOfScan, readingsOf } from "../../catalogue/products/scans.ts";
import { itemsBySku, type ShelfItem, type SkuItem, shelfItems } from "../../catalogue/products/shelf.ts";
import type { Transaction } from "../../runtime.ts";
import type { WantedLine } from "./basket.ts";
import { amountOf, goodsOf, type PricedLine } from "./line.ts";

export interface BasketLine extends PricedLine {
  /** Null where no offer may cover the line. */
  item: SkuItem | null;
  /** The barcode and the SKU that the till gave. */
  sentAs: string[];
  /** How the pricer counts it. */
  count: number;
  size: number;
  /** The catalogue's price for one piece, label or kilogram, where that decided the amount. */
  shelfMinor: number | null;
}

export interface IdentifyOptions {
  /** The catalogue's prices as a hold fixed them, by `goodsOf`. */
  agreed?: Record<string, number>;
  /** For a sale that has been made. A line whose price nobody knows then counts as nothing, instead of being refused. */
  hasHappened?: boolean;
}

type Found = { item: SkuItem; measure?: Measure };

export const forPricer = (line: BasketLine): Line => ({
  sku: line.gtin ?? `sku ${line.sku}`,
  minor: line.item ? amountOf(line) : 0,
  count: line.count,
  size: line.size,
});

export async function identifyLines(
  db: Transaction,
  store: Store,
  wanted: readonly WantedLine[],
  options: IdentifyOptions = {},
): Promise<BasketLine[]> {
  const byBarcode = await findByBarcode(db, store, wanted);
  // A till that has only one field for codes sends a produce code as a barcode.
  const skus = wanted.map(({ lineId, sku, barcode }, index) =>
    lineId === null || "item" in (byBarcode[index] ?? {}) ? null : (sku ?? barcode),
  );
  const bySku = await itemsBySku(
    db,
    store,
    skus.flatMap((sku) => sku ?? []),
  );

  const lines = wanted.map((line, index) => {
    const sku = skus[index];
    const item = bySku.get(sku ?? "");
    const scanned = byBarcode[index];
    const isSkuOnly = !scanned || (sku && isNoBarcode(sku, scanned));
    const found = item ? { item } : isSkuOnly ? notFound(`SKU or produce code ${sku}`) : scanned;
    const field = [line.lineId === null ? "lines" : "tillLines", index, line.barcode ? "barcode" : "sku"];
    return lineOf(line, found, store, options, field);
  });
  if (!Number.isSafeInteger(sum(lines.map((line) => Math.abs(amountOf(line))))))
    throw new Refusal("INVALID_INPUT", "The basket comes to more than can be counted.");
  return addTogether(lines);
}

const notFound = (what: string): Refusal => new Refusal("NOT_FOUND", `The catalogue has no product with the ${what}.`);

/** A GS1 barcode keeps its own refusal, which says what is wrong with it. */
const isNoBarcode = (code: string, scanned: Found | Refusal): boolean =>
  /^(?!01\d{14})[\w\s-]+$/.test(code) && scanned instanceof Refusal && scanned.code === "BARCODE_MALFORMED";

async function findByBarcode(
  db: Transaction,
  store: Store,
  wanted: readonly WantedLine[],
): Promise<(Found | Refusal | null)[]> {
  const checked = wanted.map(({ barcode }) => barcode && orRefusal(() => readScan(barcode) && barcode));
  const sound = [...new Set(checked.filter((barcode) => typeof barcode === "string"))];
  const readings = await readingsOf(db, sound);
  const shelf = await shelfItems(
    db,
    store,
    readings.flat().map(({ gtin }) => gtin),
  );
  const items = new Map(shelf.map((item) => [item.gtin, item]));
  const found = new Map(
    sound.map((barcode, at) => {
      const own = readings[at] ?? [];
      return [
        barcode,
        orRefusal(() =>
          known(
            own,
            own.map(({ gtin }) => items.get(gtin) ?? null),
          ),
        ),
      ];
    }),
  );
  return checked.map((barcode) =>
    typeof barcode === "string" ? (found.get(barcode) ?? notFound(`barcode ${barcode}`)) : barcode,
  );
}

function lineOf(
  wanted: WantedLine,
  found: Found | Refusal,
  store: Store,
  { agreed = {}, hasHappened }: IdentifyOptions,
  field: (string | number)[],
): BasketLine {
  const { lineId, barcode, quantity, unit } = wanted;
  const { item = null, measure: onLabel } = found instanceof Refusal ? {} : found;
  const gtin = item && item.gtin !== NO_GTIN ? item.gtin : null;
  const names = { gtin, sku: gtin ? wanted.sku : (item?.sku ?? wanted.sku), label: !item || onLabel ? barcode : null };
  const isPieces = unit === "each" && quantity > 0 && quantity % ONE === 0;
  const pieces = isPieces ? quantity / ONE : 1;
  const size = isPieces ? ONE : inPricedUnits(quantity, unit);

  // The till's own weight goes before a label's. A label's price is for all of it.
  const byLabel = isPieces || onLabel?.kind === "price" ? onLabel : undefined;
  const shelfMinor =
    wanted.amount === null
      ? (agreed[goodsOf(names)] ?? (item && priceOfScan({ item, measure: byLabel }, store)))
      : null;
  const isPriced = shelfMinor !== null && shelfMinor <= MAX_PRICE_MINOR;
  if (wanted.amount === null && !isPriced && !hasHappened) {
    if (found instanceof Refusal) throw new Refusal(found.code, found.message, ...field);
    throw new Refusal("PRODUCT_NOT_PRICED", `${found.item.name} has no price in ${store.name}.`, ...field);
  }
  const amount = wanted.amount ?? (isPriced ? amountFor(byLabel || isPieces ? pieces * ONE : size, shelfMinor) : 0);
  const unitMinor = Math.round(amount / pieces);
  const units = item && isPieces && onLabel ? unitsOnLabels(pieces, onLabel, item, store) : { count: pieces, size };
  const isDiscountable = wanted.discountable && !item?.neverDiscounted && units.count * units.size > 0;

  return {
    ...names,
    lineId,
    name: gtin ? null : (item?.name ?? wanted.name),
    known: item !== null,
    quantity: pieces,
    unitMinor,
    unit,
    measure: isPieces ? null : quantity,
    amount: isPieces && unitMinor * pieces === amount ? null : amount,
    discount: 0,
    item: isDiscountable ? item : null,
    sentAs: [barcode, wanted.sku].filter((name) => name !== null),
    count: Math.max(units.count, 1),
    size: units.size,
    shelfMinor,
  };
}

/** A label with a price says how much is in the pack by how that compares with the catalogue's. */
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

/** Lines without ids are one line for each product and price. */
function addTogether(lines: readonly BasketLine[]): BasketLine[] {
  const added = new Map<string, BasketLine>();
  for (const line of lines) {
    const key = line.lineId ?? `${goodsOf(line)} ${line.unitMinor}`;
    const earlier = added.get(key);
    added.set(
      key,
      earlier ? { ...earlier, quantity: earlier.quantity + line.quantity, count: earlier.count + line.count } : line,
    );
  }
  return [...added.values()];
}
