import type { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { productsWhere } from "./products.ts";

export function reachableBy({ organizationId, limits }: Caller): Prisma.ProductWhereInput {
  const links = limits.map(({ brands, categories }) => ({
    brandHandle: brands && { in: brands },
    // Prisma drops an empty OR, which would allow everything.
    OR: categories && [{ gtin: "" }, ...categories.map((category) => productsWhere(null, category))],
  }));
  return { brand: { organizationId: organizationId ?? "" }, AND: links };
}
