import { z } from "zod";
import type { Store } from "../../../generated/prisma/store/client.ts";
import type { BasketLineInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { allow } from "../../../platform/access/limits.ts";
import { canonicalScan } from "../../../platform/barcodes/scan.ts";
import { MAX_QUANTITY } from "../../../platform/campaigns/terms.ts";
import { readCode } from "../../../platform/crypto/codes.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { idempotencyKey, list, parseInput, whole } from "../../../platform/input/parse.ts";
import { MAX_PRICE_MINOR } from "../../../platform/money/input.ts";
import { known, priceOfScan, readingsOf } from "../catalogue/scans.ts";
import { type ShelfItem, shelfItems } from "../catalogue/shelf.ts";
import type { Transaction } from "../runtime.ts";
import { storeById } from "../stores/stores.ts";

const MAX_LINES = 500;
export const MAX_OFFERS = 50;

const linesInput = z.object({
  lines: list(z.object({ barcode: z.string(), quantity: whole(1, MAX_QUANTITY) }), MAX_LINES).min(
    1,
    "must not be empty",
  ),
});

const codesInput = z.object({
  offerCodes: list(z.string().transform(readCode), MAX_OFFERS).nullish(),
  shopperCode: z.string().transform(readCode).nullish(),
});

/** A basket as the till sent it, so that a refusal can point at a line or a code by its index. */
export interface Basket {
  lines: { barcode: string; quantity: number }[];
  offerCodes: string[];
  shopperCode: string | null;
}

/** `label` is the scanned text of something that is sold by measure. Each label has its own price, and so its own line. */
export type BasketLine = Omit<ShelfItem, "sku"> & {
  sku: string;
  unitMinor: number;
  quantity: number;
  label: string | null;
};

/** The store that a till names, which must be its own. */
export async function ownStore(db: Transaction, till: Caller, storeId: string): Promise<Store> {
  const store = await storeById(db, storeId);
  if (!allow(till.limits, { store })) throw new Denial("FORBIDDEN", "Tills and staff work in their own store only.");
  return store;
}

export function keyOf(input: { idempotencyKey: string }): string {
  return parseInput(z.object({ idempotencyKey }), input).idempotencyKey;
}

export function parseLines(input: { lines: BasketLineInput[] }): Basket["lines"] {
  return parseInput(linesInput, input).lines.map(({ barcode, quantity }, index) => ({
    barcode: canonicalScan(barcode, "lines", index, "barcode"),
    quantity,
  }));
}

export function parseBasket(input: {
  lines: BasketLineInput[];
  offerCodes?: string[] | null;
  shopperCode?: string | null;
}): Basket {
  const { offerCodes, shopperCode } = parseInput(codesInput, input);
  return { lines: parseLines(input), offerCodes: offerCodes ?? [], shopperCode: shopperCode || null };
}

/** The basket's lines, one for each product, at the store's shelf prices or at those that were `agreed` earlier. */
export async function atShelfPrices(
  db: Transaction,
  store: Store,
  basket: Basket,
  agreed: Record<string, number> = {},
): Promise<BasketLine[]> {
  const readings = await readingsOf(
    db,
    basket.lines.map(({ barcode }) => barcode),
  );
  const shelf = await shelfItems(
    db,
    store,
    readings.flat().map(({ gtin }) => gtin),
  );
  const lines = new Map<string, BasketLine>();
  for (const [index, { barcode, quantity: more }] of basket.lines.entries()) {
    const field = ["lines", index, "barcode"];
    const scan = found(known(readings[index] ?? [], shelf, ...field), `product as ${barcode}`, ...field);
    const { gtin, item } = scan;
    const label = scan.measure ? barcode : null;
    const unitMinor = agreed[barcode] ?? agreed[label ?? gtin] ?? priceOfScan(scan, store);
    if (unitMinor === null || unitMinor > MAX_PRICE_MINOR)
      throw new Refusal("PRODUCT_NOT_PRICED", `${item.name} has no price in ${store.name}.`, ...field);
    const quantity = more + (lines.get(label ?? gtin)?.quantity ?? 0);
    if (quantity > MAX_QUANTITY)
      throw new Refusal(
        "INVALID_INPUT",
        `A basket has at most ${MAX_QUANTITY} of one product.`,
        "lines",
        index,
        "quantity",
      );
    lines.set(label ?? gtin, { ...item, label, sku: gtin, unitMinor, quantity });
  }
  return [...lines.values()];
}
