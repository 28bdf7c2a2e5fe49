import { z } from "zod";
import type { Store } from "../../../generated/prisma/store/client.ts";
import type { BasketLineInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { allow } from "../../../platform/access/limits.ts";
import { parseGtin } from "../../../platform/barcodes/gtin.ts";
import { MAX_QUANTITY } from "../../../platform/campaigns/terms.ts";
import { readCode } from "../../../platform/crypto/codes.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { idempotencyKey, list, parseInput, whole } from "../../../platform/input/parse.ts";
import type { Line } from "../../../platform/pricing/apply.ts";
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
  lines: { gtin: string; quantity: number }[];
  offerCodes: string[];
  shopperCode: string | null;
}

export type BasketLine = Line & ShelfItem;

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
    gtin: parseGtin(barcode, "lines", index, "barcode"),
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
  const shelf = new Map(
    (
      await shelfItems(
        db,
        store,
        basket.lines.map(({ gtin }) => gtin),
      )
    ).map((item) => [item.gtin, item]),
  );
  const lines = new Map<string, BasketLine>();
  for (const [index, { gtin, quantity: more }] of basket.lines.entries()) {
    const item = found(shelf.get(gtin), `product as ${gtin}`, "lines", index, "barcode");
    const unitMinor = agreed[gtin] ?? item.priceMinor;
    if (unitMinor === null)
      throw new Refusal("PRODUCT_NOT_PRICED", `${item.name} has no price in ${store.name}.`, "lines", index, "barcode");
    const quantity = more + (lines.get(gtin)?.quantity ?? 0);
    if (quantity > MAX_QUANTITY)
      throw new Refusal(
        "INVALID_INPUT",
        `A basket has at most ${MAX_QUANTITY} of one product.`,
        "lines",
        index,
        "quantity",
      );
    lines.set(gtin, { ...item, sku: gtin, unitMinor, quantity });
  }
  return [...lines.values()];
}
