// Which products a campaign targets or excludes.
import { z } from "zod";
import { list } from "../../platform/input/parse.ts";
import { parseGtin } from "../barcodes/gtin.ts";
import { categoryAndAncestors, categoryHandle, handle } from "../names/handles.ts";

/** An optional list in an input. A missing list becomes an empty one. */
export function optionalList<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return list(item, 1000)
    .nullish()
    .transform((items) => items ?? []);
}

/** A set of products: the listed products, all products of the brands, and all in or below the categories. */
export const selection = z.object({
  products: optionalList(z.string()),
  brands: optionalList(handle),
  categories: optionalList(categoryHandle),
});

export type Selection = z.infer<typeof selection>;

export interface CatalogueEntry {
  gtin: string;
  brandHandle: string | null;
  categoryHandle: string | null;
}

export const EMPTY_SELECTION: Selection = { products: [], brands: [], categories: [] };

const EVERY_PRODUCT = "all";

/** Converts the selection's barcodes to 14-digit GTINs. `field` is the path to report in a refusal. */
export function withGtins(selected: Selection, ...field: string[]): Selection {
  return {
    ...selected,
    products: selected.products.map((barcode, index) => parseGtin(barcode, ...field, "products", index)),
  };
}

function termsOf({ products, brands, categories }: Selection): string[] {
  return [
    ...products.map((gtin) => `product:${gtin}`),
    ...brands.map((brand) => `brand:${brand}`),
    ...categories.map((path) => `category:${path}`),
  ];
}

/** The index terms of a target. A scan considers only the campaigns that share a term with the scanned product. */
export function termsOfTarget(target: Selection): string[] {
  const terms = termsOf(target);
  return terms.length > 0 ? terms : [EVERY_PRODUCT];
}

export function termsOfProduct({ gtin, brandHandle, categoryHandle }: CatalogueEntry): string[] {
  const categories = categoryHandle ? categoryAndAncestors(categoryHandle) : [];
  return [EVERY_PRODUCT, ...termsOf({ products: [gtin], brands: brandHandle ? [brandHandle] : [], categories })];
}

/** Returns a test for products that are in `target` and not in `excluded`. An empty target matches every product. */
export function selector(
  target: Selection,
  excluded: Selection = EMPTY_SELECTION,
): (product: CatalogueEntry) => boolean {
  const wanted = new Set(termsOfTarget(target));
  const unwanted = new Set(termsOf(excluded));
  return (product) => {
    const terms = termsOfProduct(product);
    return terms.some((term) => wanted.has(term)) && !terms.some((term) => unwanted.has(term));
  };
}
