import { z } from "zod";
import type { Store } from "../../../generated/prisma/store/client.ts";
import type { BasketSettleInput } from "../../../generated/schema/store.ts";
import { parseGtin } from "../../../platform/barcodes/gtin.ts";
import { readCode } from "../../../platform/crypto/codes.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { idempotencyKey, list, parseInput } from "../../../platform/input/parse.ts";
import { shelfPrice } from "../catalogue/prices.ts";
import type { Transaction } from "../runtime.ts";
import type { BasketLine } from "./price-basket.ts";

const MAX_LINES = 500;
const MAX_QUANTITY = 9999;
const MAX_OFFER_CODES = 50;

const basketInput = z.object({
  lines: list(
    z.object({
      barcode: z.string(),
      quantity: z.int().min(1, "must be at least 1").max(MAX_QUANTITY, `must be at most ${MAX_QUANTITY}`),
    }),
    MAX_LINES,
  ).min(1, "must not be empty"),
  offerCodes: list(z.string().transform(readCode), MAX_OFFER_CODES).nullish(),
  idempotencyKey,
});

/** A basket as the till sent it, so that a refusal can point at a line or a code by its index. */
export interface Basket {
  lines: { gtin: string; quantity: number }[];
  offerCodes: string[];
  idempotencyKey: string;
}

export function parseBasket(input: BasketSettleInput): Basket {
  const { lines, offerCodes, idempotencyKey } = parseInput(basketInput, input);
  return {
    lines: lines.map(({ barcode, quantity }, index) => ({
      gtin: parseGtin(barcode, "lines", index, "barcode"),
      quantity,
    })),
    offerCodes: offerCodes ?? [],
    idempotencyKey,
  };
}

/** The basket's lines at the store's shelf prices, one line for each product. */
export async function atShelfPrices(tx: Transaction, store: Store, basket: Basket): Promise<BasketLine[]> {
  const products = await tx.product.findMany({
    where: { gtin: { in: basket.lines.map((line) => line.gtin) } },
    include: { storePrices: { where: { storeId: store.id } } },
  });
  const byGtin = new Map(products.map((product) => [product.gtin, product]));

  const lines = new Map<string, BasketLine>();
  for (const [index, { gtin, quantity }] of basket.lines.entries()) {
    const product = found(byGtin.get(gtin), `product as ${gtin}`, "lines", index, "barcode");
    const price = shelfPrice(product, store, product.storePrices[0]);
    if (!price) {
      throw new Refusal(
        "PRODUCT_NOT_PRICED",
        `${product.name} has no price in ${store.name}.`,
        "lines",
        index,
        "barcode",
      );
    }
    lines.set(gtin, {
      gtin,
      categoryHandle: product.categoryHandle,
      unitMinor: price.minor,
      quantity: quantity + (lines.get(gtin)?.quantity ?? 0),
    });
  }
  return [...lines.values()];
}
