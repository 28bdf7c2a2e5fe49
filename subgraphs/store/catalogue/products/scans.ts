// Finds the product and the price that a scanned barcode stands for.
import { expandLayouts, isInStore, NATIONAL_LAYOUTS } from "../../../../domain/barcodes/in-store.ts";
import { type Reading, readScan } from "../../../../domain/barcodes/scan.ts";
import { decimalsOf, times } from "../../../../domain/money/money.ts";
import type { Product, Store } from "../../../../generated/prisma/store/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { offerSettings, saveOfferSettings } from "../settings/settings.ts";
import { loadProduct } from "./loaders.ts";
import type { ShelfItem } from "./shelf.ts";

const MAX_LAYOUTS = 100;

/**
 * The possible readings of each scanned text. The retailer's label layouts are loaded only if a text is an in-store
 * code.
 */
export async function readingsOf(db: Transaction, texts: readonly string[], ...field: string[]): Promise<Reading[][]> {
  const withoutLayouts = texts.map((text) => readScan(text, [], ...field).readings);
  if (!withoutLayouts.some(([{ gtin }]) => isInStore(gtin))) return withoutLayouts;
  const { labelLayouts } = await offerSettings(db);
  return texts.map((text) => readScan(text, labelLayouts).readings);
}

/**
 * Picks the first reading whose product is in `items`. A product's own code comes before a label's reading. Refuses a
 * code that could be either of two products, rather than guessing.
 */
export function pickReading<Item extends { gtin: string }>(
  readings: readonly Reading[],
  items: readonly (Item | null)[],
  ...field: (string | number)[]
): (Reading & { item: Item }) | undefined {
  const [first, second] = readings.flatMap((reading) => {
    const item = items.find((candidate) => candidate?.gtin === reading.gtin);
    return item ? [{ ...reading, item }] : [];
  });
  if (second && !second.measure)
    throw new Refusal(
      "BARCODE_AMBIGUOUS",
      "These eight digits are one product as an EAN-8 and another as a UPC-E. Scan the bars.",
      ...field,
    );
  return first;
}

export async function findProductByBarcode(runtime: Runtime, barcode: string): Promise<Product | null> {
  const [readings = []] = await readingsOf(runtime.db, [barcode]);
  const products = await Promise.all(readings.map(({ gtin }) => loadProduct(runtime, gtin)));
  return pickReading(readings, products)?.item ?? null;
}

/**
 * The price in minor units. A label can carry the price itself, or a quantity. In the second case, the shelf price is
 * for one kilogram or one piece.
 */
export function priceOfScan(
  { item, measure }: Pick<Reading, "measure"> & { item: ShelfItem },
  { currency }: Store,
): number | null {
  if (measure?.kind === "price") return times(10 ** decimalsOf(currency), measure.value);
  return measure && item.priceMinor !== null ? times(item.priceMinor, measure.value) : item.priceMinor;
}

export async function setLabelLayouts({ db }: Runtime, layouts: readonly string[]): Promise<string[]> {
  const labelLayouts = layouts.length <= MAX_LAYOUTS && expandLayouts(layouts);
  if (!labelLayouts)
    throw new Refusal(
      "INVALID_INPUT",
      `Give up to ${MAX_LAYOUTS} layouts like 23IIIIIIW.WWW, or one of ${Object.keys(NATIONAL_LAYOUTS).join(", ")}.`,
      "layouts",
    );
  const prefixes = labelLayouts.map((layout) => layout.replace(/\D/g, ""));
  const ambiguousPrefix = prefixes.find((prefix, at) =>
    prefixes.some((other, index) => index !== at && prefix.startsWith(other)),
  );
  if (ambiguousPrefix)
    throw new Refusal(
      "INVALID_INPUT",
      `Two layouts would read the codes that begin with ${ambiguousPrefix}.`,
      "layouts",
    );
  return (await saveOfferSettings(db, { labelLayouts })).labelLayouts;
}
