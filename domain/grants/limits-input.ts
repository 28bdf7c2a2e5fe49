import { z } from "zod";
import { DataCategory } from "../../generated/schema/types.ts";
import type { Limits } from "../../platform/access/limits.ts";
import { list, optionalChange, text } from "../../platform/input/parse.ts";
import { currencyCode } from "../money/input.ts";
import { categoryHandle, handle } from "../names/handles.ts";

const amount = z.object({ minor: z.int().min(0, "must not be negative"), currency: currencyCode });

/**
 * Parses limits from an input. Limits that were not given are left out, so that the result can be spread over a tier's
 * default limits.
 */
export const limitsInput: z.ZodType<Limits> = z
  .strictObject({
    regions: optionalChange(list(handle, 100)),
    stores: optionalChange(list(text(60), 100)),
    postcodes: optionalChange(list(text(20), 100)),
    brands: optionalChange(list(handle, 100)),
    categories: optionalChange(list(categoryHandle, 100)),
    data: optionalChange(z.array(z.enum(DataCategory))),
    maxDiscount: optionalChange(amount),
    maxPercent: optionalChange(z.number().min(0, "must be from 0 to 100").max(100, "must be from 0 to 100")),
    spending: optionalChange(amount),
    depth: optionalChange(z.int().min(0, "must not be negative")),
  } satisfies Record<keyof Limits, z.ZodType>)
  .transform((limits) => Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined)));
