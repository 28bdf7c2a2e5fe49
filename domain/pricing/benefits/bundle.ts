import { Refusal } from "../../../platform/errors/refusal.ts";
import { parseGtin } from "../../barcodes/gtin.ts";
import type { Money } from "../../money/money.ts";
import { proportion } from "../../money/shares.ts";
import { ONE } from "../quantity.ts";
import { spread, take, totalOf, type Units } from "../units.ts";
import type { BenefitType } from "./benefit-type.ts";
import { savingsOnSets } from "./savings.ts";

type Bundle = {
  type: "bundle";
  skus: string[];
  /** The price of one of each. */
  minor: number;
};

/** Several different products for one price. */
export const bundle: BenefitType<Bundle, "bundle", { products: string[]; price: Money }> = {
  type: "bundle",
  field: "bundle",

  storedSchema: ({ z }) => z.object({ type: z.literal("bundle"), skus: z.array(z.string()), minor: z.int() }),
  inputSchema: ({ z, list, price }) =>
    z.object({ products: list(z.string(), 20).min(2, "must have at least 2 items"), price }),
  fromInput({ products, price }, minorOf) {
    const skus = products.map((barcode, index) => parseGtin(barcode, "bundle", "products", index));
    if (new Set(skus).size < skus.length)
      throw new Refusal("INVALID_INPUT", "A bundle has each product once.", "bundle", "products");
    return { type: "bundle", skus, minor: minorOf(price, "price") };
  },
  toApi: ({ skus, minor }, money) => ({ products: skus, price: money(minor) }),
  amountIn: ({ price }) => price,
  inQuoteFile: ({ z, amount, sku }) => ({
    name: "bundle",
    fields: { price: amount, skus: z.array(sku).min(2) },
    read: ({ skus, price }: { skus: string[]; price: number }) => ({
      type: "bundle",
      skus: [...new Set(skus)],
      minor: price,
    }),
  }),

  savings({ skus, minor }, { units, maxQuantity: maxSets }) {
    const unitsPerProduct = skus.map((sku) =>
      take(
        units.filter((each) => each.sku === sku).sort((a, b) => priceInBundle(b) - priceInBundle(a)),
        maxSets,
      ),
    );
    return savingsOnSets(unitsPerProduct, 1, (set) => {
      const prices = set.map((each) => ({ units: each, each: priceInBundle(each) }));
      return totalOf(prices) > minor ? spread(totalOf(prices) - minor, prices) : [];
    });
  },
  // For a bundle, `maxQuantity` counts whole sets.
  quantityPerSet: () => 1,
  products: ({ skus }) => skus,

  wording: ({ price }, format) => [format(price), "together"],
};

/** A bundle holds one of each product. Of a weighed pack, it holds at most one kilogram. */
function priceInBundle({ left, size }: Units): number {
  return size > ONE ? proportion(left, ONE, size) : left;
}
