import { partialMatchesOn, textsComparedWith } from "../../../../domain/campaigns/expression.ts";
import type { Selection } from "../../../../domain/campaigns/selection.ts";
import { ownProductsOf, typeOf } from "../../../../domain/pricing/benefits/index.ts";
import { type NameKind, requireExistingNames, requirePartOfName } from "../../catalogue/products/names.ts";
import type { Transaction } from "../../runtime.ts";
import type { Rule } from "./rule.ts";

const IN_SELECTIONS: Record<keyof Selection, NameKind> = {
  products: "product",
  brands: "brand",
  categories: "category",
};

/** The fields that hold names in an expression's variables, and the kind of name in each. */
const IN_EXPRESSIONS: Record<string, NameKind> = {
  gtin: "product",
  brand: "brand",
  category: "category",
  id: "store",
  regions: "region",
  segment: "segment",
};

/**
 * Refuses a rule that names something that does not exist. Such a rule would silently miss its products, or fail to
 * exclude them.
 */
export async function requireKnownNames(
  db: Transaction,
  { conditions, terms: { benefit } }: Rule,
  forPartner: boolean,
): Promise<void> {
  const check = (kind: NameKind, names: readonly string[], ...field: string[]): Promise<void> =>
    requireExistingNames(db, kind, names, (index) => [...field, index], forPartner);
  async function checkSelection(selection: Selection, ...field: string[]): Promise<void> {
    for (const part of Object.keys(IN_SELECTIONS) as (keyof Selection)[])
      await check(IN_SELECTIONS[part], selection[part], ...field, part);
  }

  const ownProducts = ownProductsOf(benefit);
  if (ownProducts) await check("product", ownProducts, typeOf(benefit).field, "products");
  await checkSelection(conditions, "conditions");
  await checkSelection(conditions.exclude, "conditions", "exclude");
  if (conditions.history) await checkSelection(conditions.history, "conditions", "history");
  await check("store", conditions.stores, "conditions", "stores");
  await check("region", conditions.regions, "conditions", "regions");
  await check("segment", conditions.segments, "conditions", "segments");
  const { expression } = conditions;
  if (!expression) return;
  const expressionPath = ["conditions", "expression"];
  for (const [field, kind] of Object.entries(IN_EXPRESSIONS))
    await requireExistingNames(db, kind, textsComparedWith(field, expression), () => expressionPath, forPartner);
  for (const kind of ["brand", "category"] as const)
    for (const part of partialMatchesOn(kind, expression)) await requirePartOfName(db, kind, part, ...expressionPath);
}
