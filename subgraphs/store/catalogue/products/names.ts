import type { PartOfName } from "../../../../domain/campaigns/expression.ts";
import { BUILT_IN_SEGMENTS } from "../../../../domain/insight/segments.ts";
import { unknownName } from "../../../../domain/names/nearest-names.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Transaction } from "../../runtime.ts";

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

async function namesOf(db: Transaction, kind: NameKind, where = Prisma.empty): Promise<string[]> {
  const rows = await db.$queryRaw<{ name: string }[]>`SELECT name FROM (${SOURCES[kind]}) AS known(name) ${where}`;
  return rows.map(({ name }) => name);
}

/** What the chain calls its own segments is its secret. */
async function suggestionsOf(db: Transaction, kind: NameKind, forPartner: boolean): Promise<readonly string[]> {
  if (NUMBERS.includes(kind)) return [];
  return kind === "segment" && forPartner ? [...BUILT_IN_SEGMENTS] : namesOf(db, kind);
}

/** Refuses the first name that means nothing, with the nearest that do. `fieldOf` gives the path to report. */
export async function requireNames(
  db: Transaction,
  kind: NameKind,
  names: readonly string[],
  fieldOf: (index: number) => (string | number)[],
  forPartner = false,
): Promise<void> {
  if (names.length === 0) return;
  const known = new Set(await namesOf(db, kind, Prisma.sql`WHERE name = ANY(${names}::text[])`));
  const index = names.findIndex((name) => !known.has(name));
  if (index >= 0)
    throw unknownName(kind, names[index] ?? "", await suggestionsOf(db, kind, forPartner), ...fieldOf(index));
}

/** Refuses a part that no brand or category has. */
export async function requirePartOfName(
  db: Transaction,
  kind: "brand" | "category",
  { method, text }: PartOfName,
  ...field: string[]
): Promise<void> {
  const known = await namesOf(db, kind);
  if (!known.some((name) => name[method === "contains" ? "includes" : method](text)))
    throw unknownName(`${kind} that ${method.replace("With", " with")}`, text, known, ...field);
}
