import { z } from "zod";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { price } from "../../../../domain/money/input.ts";
import type { Money } from "../../../../domain/money/money.ts";
import type { Product, Store, StorePrice } from "../../../../generated/prisma/store/client.ts";
import type { StorePriceSetInput } from "../../../../generated/schema/store.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { requireStore } from "../stores/stores.ts";

export function listPrice({ priceMinor, currency }: Pick<Product, "priceMinor" | "currency">): Money | null {
  return priceMinor === null || currency === null ? null : { minor: Number(priceMinor), currency };
}

/** The store's own price if it has one. Otherwise the list price, if that is in the store's currency. */
export function shelfPrice(
  product: Product,
  store: Pick<Store, "currency">,
  storePrice: Pick<StorePrice, "minor"> | null | undefined,
): Money | null {
  if (storePrice) return { minor: Number(storePrice.minor), currency: store.currency };
  return product.currency === store.currency ? listPrice(product) : null;
}

export function requireCurrencyOf(store: Store, amount: { currency: string }, ...field: string[]): void {
  if (amount.currency !== store.currency) {
    const message = `${store.name} sells in ${store.currency}, not ${amount.currency}.`;
    throw new Refusal("CURRENCY_MISMATCH", message, ...field, "currency");
  }
}

/** Without a price, removes the store's own price, so that the list price applies again. */
export async function setStorePrice({ db }: Runtime, input: StorePriceSetInput): Promise<Product> {
  const newPrice = parseInput(z.object({ price: price.nullish() }), input).price;
  const gtin = parseGtin(input.barcode, "barcode");
  const store = await requireStore(db, input.storeId);
  const product = requireFound(await db.product.findUnique({ where: { gtin } }), "product", "barcode");

  const key = { gtin, storeId: store.id };
  if (newPrice) {
    requireCurrencyOf(store, newPrice, "price");
    const { minor } = newPrice;
    await db.storePrice.upsert({ where: { gtin_storeId: key }, create: { ...key, minor }, update: { minor } });
  } else {
    await db.storePrice.deleteMany({ where: key });
  }
  return product;
}
