import { EMPTY_SELECTION, type Selection } from "../../../../domain/campaigns/selection.ts";
import type { OfferTerms } from "../../../../domain/campaigns/terms.ts";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { loadBrand, loadCategory, loadProduct } from "../../catalogue/products/loaders.ts";
import type { Runtime } from "../../runtime.ts";

const MAX_NAMED = 5;

/** Describes to the shopper which products an offer covers. */
export async function coverageOf(
  { benefit, covers }: OfferTerms,
  offer: Pick<Offer, "gtin" | "issuerId">,
  runtime: Runtime,
): Promise<string> {
  async function listNames({ products, brands, categories }: Selection, separator: string): Promise<string> {
    const all = [
      ...categories.map((key) => ({ key, loader: loadCategory })),
      ...brands.map((key) => ({ key, loader: loadBrand })),
      ...products.map((key) => ({ key, loader: loadProduct })),
    ];
    const names = await Promise.all(
      all.slice(0, MAX_NAMED).map(async ({ key, loader }) => (await loader(runtime, key))?.name ?? key),
    );
    return names.join(separator) + (all.length > MAX_NAMED ? ` and ${all.length - MAX_NAMED} more` : "");
  }

  if (!covers) return listNames({ ...EMPTY_SELECTION, products: ownProductsOf(benefit) ?? [offer.gtin ?? ""] }, " + ");
  const target = await listNames(covers.target, ", ");
  const excluded = await listNames(covers.exclude, ", ");
  const brandNote = offer.issuerId === RETAILER ? "" : ", from this brand";
  return (target || "Your whole basket") + brandNote + (excluded && `, except ${excluded}`);
}
