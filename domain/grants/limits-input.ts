import { z } from "zod";
import { DataCategory } from "../../generated/schema/types.ts";
import type { Limits } from "../../platform/access/limits.ts";
import { change, list, text } from "../../platform/input/parse.ts";
import { currencyCode } from "../money/input.ts";
import { categoryHandle, handle } from "../names/handles.ts";

const amount = z.object({ minor: z.int().min(0, "must not be negative"), currency: currencyCode });

/**
 * Parses limits from an input. Limits that were not given are left out, so that the result can be spread over a tier's
 * default limits.
 */
export const limitsInput: z.ZodType<Limits> = z
  .strictObject({
    regions: change(list(handle, 100)),
    stores: change(list(text(60), 100)),
    postcodes: change(list(text(20), 100)),
    brands: change(list(handle, 100)),
    categories: change(list(categoryHandle, 100)),
    data: change(z.array(z.enum(DataCategory))),
    maxDiscount: change(amount),
    maxPercent: change(z.number().min(0, "must be from 0 to 100").max(100, "must be from 0 to 100")),
    spending: change(amount),
    depth: change(z.int().min(0, "must not be negative")),
  } satisfies Record<keyof Limits, z.ZodType>)
  .transform((limits) => Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined)));
