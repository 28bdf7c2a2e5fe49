import { OperatorError } from "../../../platform/errors/operator-error.ts";
import type { Cell, Reading } from "./format.ts";

const MAX_KEYS = 10_000;

export type Keyed = Map<string, Cell>;

/** Turns records with named fields into a table. A first pass collects all the field names for the header. */
export async function keyedReading(read: () => AsyncGenerator<Keyed[]>): Promise<Reading> {
  const keys = new Set<string>();
  for await (const batch of read()) {
    for (const record of batch) for (const key of record.keys()) keys.add(key);
    if (keys.size > MAX_KEYS) throw new OperatorError(`The records have over ${MAX_KEYS} different fields.`);
  }
  const header = [...keys];
  return {
    async *records() {
      if (header.length > 0) yield [header];
      for await (const batch of read()) yield batch.map((record) => header.map((key) => record.get(key) ?? ""));
    },
  };
}
