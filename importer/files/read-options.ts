// Converts the flags of the command line, or of an upload, to options for the file reader.
import type { ReadOptions } from "./read.ts";

export type Pair = [string, string];

export interface ReadFlags
  extends Pick<ReadOptions, "dateOrder" | "timeZone" | "currency" | "allowNoBarcode" | "releasedTo"> {
  decimal?: "point" | "comma";
  map?: Pair[];
}

export function readOptionsOf({
  map = [],
  decimal,
  dateOrder,
  timeZone,
  currency,
  allowNoBarcode,
  releasedTo,
}: ReadFlags): ReadOptions {
  return {
    map: Object.fromEntries(map),
    decimal: decimal && (decimal === "point" ? "." : ","),
    dateOrder,
    timeZone,
    currency,
    allowNoBarcode,
    releasedTo,
  } satisfies ReadOptions & Record<keyof ReadFlags, unknown>;
}

/** Reads `name=value`. Returns null when the name or the equals sign is missing. */
export function splitPair(text: string): Pair | null {
  const [name, value] = text.split(/=(.*)/s, 2).map((side) => side.trim());
  return name && value !== undefined ? [name, value] : null;
}
