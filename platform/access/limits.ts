import { z } from "zod";
import type { DataCategory } from "../../generated/schema/types.ts";
import { withinCategory } from "../input/handles.ts";

const names = z.array(z.string()).optional();

/** Strict, so that a limit which this version does not know denies instead of being passed over. */
export const limitsSchema = z.strictObject({
  regions: names,
  stores: names,
  brands: names,
  categories: names,
  data: names,
  depth: z.int().min(0).optional(),
});

/**
 * What one link of a chain confines its holder to. A list that is absent does not restrict; an empty one allows nothing.
 * A caller has the limits of every link, and each must allow what it does.
 */
export type Limits = z.infer<typeof limitsSchema>;

export interface StoreFacts {
  id: string;
  region: string;
}

export interface ProductFacts {
  brandHandle: string | null;
  categoryHandle: string | null;
}

function allows(allowed: readonly string[] | undefined, value: string | null): boolean {
  return allowed === undefined || (value !== null && allowed.includes(value));
}

export function allowStore(limits: readonly Limits[], store: StoreFacts): boolean {
  return limits.every((link) => allows(link.stores, store.id) && allows(link.regions, store.region));
}

export function allowProduct(limits: readonly Limits[], { brandHandle, categoryHandle }: ProductFacts): boolean {
  return limits.every(
    ({ brands, categories }) =>
      allows(brands, brandHandle) &&
      (categories === undefined ||
        (categoryHandle !== null && categories.some((allowed) => withinCategory(categoryHandle, allowed)))),
  );
}

export function allowData(limits: readonly Limits[], category: DataCategory): boolean {
  return limits.every((link) => allows(link.data, category));
}
