import { z } from "zod";

const names = z.array(z.string()).optional();
const amount = z.strictObject({ minor: z.int().min(0), currency: z.string() }).optional();

/** The schema is strict, so that a limit which this version does not know denies access instead of being ignored. */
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
 * The limits of one link in a grant chain. An absent list does not restrict; an empty list allows nothing. A caller has
 * the limits of every link, and all of them must allow an action.
 */
export type Limits = z.infer<typeof limitsSchema>;
