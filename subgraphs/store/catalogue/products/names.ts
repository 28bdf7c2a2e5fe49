// Checks that the products, brands, stores and other names in an input exist, and suggests corrections.
import type { PartialMatch } from "../../../../domain/campaigns/expression.ts";
import { BUILT_IN_SEGMENTS } from "../../../../domain/insight/segments.ts";
import { unknownName } from "../../../../domain/names/nearest-names.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Transaction } from "../../runtime.ts";

/** For each kind of name, a query that lists the names that exist. */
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

/** These kinds get no suggestions: a number that is nearly right identifies something else. */
const NUMBERED_KINDS: readonly NameKind[] = ["product", "SKU", "store"];

async function namesOf(db: Transaction, kind: NameKind, where = Prisma.empty): Promise<string[]> {
  const rows = await db.$queryRaw<{ name: string }[]>`SELECT name FROM (${SOURCES[kind]}) AS known(name) ${where}`;
  return rows.map(({ name }) => name);
}

/** The names of the retailer's own segments are secret, so only the built-in segments are suggested to a partner. */
async function suggestionsOf(db: Transaction, kind: NameKind, forPartner: boolean): Promise<readonly string[]> {
  if (NUMBERED_KINDS.includes(kind)) return [];
  return kind === "segment" && forPartner ? [...BUILT_IN_SEGMENTS] : namesOf(db, kind);
}

/**
 * Refuses the first name that does not exist, and suggests similar names. `fieldOf` gives the input path to report for
 * an index in `names`.
 */
export async function requireExistingNames(
  db: Transaction,
  kind: NameKind,
  names: readonly string[],
  fieldOf: (index: number) => (string | number)[],
  forPartner = false,
): Promise<void> {
  if (names.length === 0) return;
  const existing = new Set(await namesOf(db, kind, Prisma.sql`WHERE name = ANY(${names}::text[])`));
  const index = names.findIndex((name) => !existing.has(name));
  if (index >= 0)
    throw unknownName(kind, names[index] ?? "", await suggestionsOf(db, kind, forPartner), ...fieldOf(index));
}

/** Refuses a test such as `startsWith("x")` in a campaign's expression if no brand or category passes it. */
export async function requirePartOfName(
  db: Transaction,
  kind: "brand" | "category",
  { method, text }: PartialMatch,
  ...field: string[]
): Promise<void> {
  const existing = await namesOf(db, kind);
  const stringMethod = method === "contains" ? "includes" : method;
  if (!existing.some((name) => name[stringMethod](text)))
    throw unknownName(`${kind} that ${method.replace("With", " with")}`, text, existing, ...field);
}
