import { z } from "zod";
import { optionalText, text } from "../input/parse.ts";
import { price } from "../money/input.ts";

export const MAX_IMPORT_BATCH = 1000;

/** A product as the API takes it. The importer checks a file's rows against this too, so a dry run finds what a real one would. */
export const productInput = z.object({
  barcode: z.string(),
  name: text(300),
  brand: optionalText(200),
  category: optionalText(500),
  price: price.nullable().default(null),
});

export type ProductInput = z.infer<typeof productInput>;
