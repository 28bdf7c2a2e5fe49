import { z } from "zod";

const names = z.array(z.string()).optional();
const amount = z.strictObject({ minor: z.int().min(0), currency: z.string() }).optional();

/** Strict, so that a limit which this version does not know denies instead of being passed over. */
export const limitsSchema = z.strictObject({
  regions: names,
  stores: names,
  postcodes: names,
  brands: names,
  categories: names,
  data: names,
  maxDiscount: amount,
  maxPercent: z.number().min(0).max(100).optional(),
  spending: amount,
  depth: z.int().min(0).optional(),
});

/**
 * What one link of a chain confines its holder to. A list that is absent does not restrict; an empty one allows nothing.
 * A caller has the limits of every link, and each must allow what it does.
 */
export type Limits = z.infer<typeof limitsSchema>;
