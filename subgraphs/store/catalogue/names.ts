import { Prisma } from "../../../generated/prisma/store/client.ts";
import { unknownName } from "../../../platform/input/nearest-names.ts";
import { BUILT_IN_SEGMENTS } from "../../../platform/insight/segments.ts";
import type { Transaction } from "../runtime.ts";

/** Where each kind of name is defined. */
const SOURCES = {
  product: Prisma.sql`SELECT gtin FROM "Product"`,
  SKU: Prisma.sql`SELECT sku FROM "Product" UNION ALL SELECT sku FROM "Article"`,
  brand: Prisma.sql`SELECT handle FROM "Brand"`,
  category: Prisma.sql`SELECT handle FROM "Category"`,
  store: Prisma.sql`SELECT id FROM "Store"`,
  region: Prisma.sql`SELECT handle FROM "Region" UNION SELECT region FROM "Store"`,
  segment: Prisma.sql`SELECT name FROM "SegmentName" UNION SELECT unnest(${[...BUILT_IN_SEGMENTS]}::text[])`,
};

export type NameKind = keyof typeof SOURCES;

/** A number that is nearly right belongs to something else, so none is suggested. */
const NUMBERS: readonly NameKind[] = ["product", "SKU", "store"];

/** Refuses the first name that means nothing, with the nearest that do. `fieldOf` gives the path to report. */
export async function requireNames(
  db: Transaction,
  kind: NameKind,
  names: readonly string[],
  fieldOf: (index: number) => (string | number)[],
): Promise<void> {
  if (names.length === 0) return;
  const among = async (some: readonly string[] | null): Promise<string[]> => {
    const filter = some ? Prisma.sql`WHERE name = ANY(${some}::text[])` : Prisma.empty;
    const rows = await db.$queryRaw<{ name: string }[]>`SELECT name FROM (${SOURCES[kind]}) AS known(name) ${filter}`;
    return rows.map(({ name }) => name);
  };
  const known = new Set(await among(names));
  const index = names.findIndex((name) => !known.has(name));
  if (index >= 0)
    throw unknownName(kind, names[index] ?? "", NUMBERS.includes(kind) ? [] : await among(null), ...fieldOf(index));
}
