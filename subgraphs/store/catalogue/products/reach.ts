import type { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { productsWhere } from "./products.ts";

/** A filter for the products of the caller's own brands that every grant in its grant chain allows. */
export function whereGrantAllowsProduct({ organizationId, limits }: Caller): Prisma.ProductWhereInput {
  const grantFilters = limits.map(({ brands, categories }) => ({
    brandHandle: brands && { in: brands },
    // Prisma drops an empty OR, which would allow everything. So the list starts with a filter that matches nothing.
    OR: categories && [{ gtin: "" }, ...categories.map((category) => productsWhere(null, category))],
  }));
  return { brand: { organizationId: organizationId ?? "" }, AND: grantFilters };
}
