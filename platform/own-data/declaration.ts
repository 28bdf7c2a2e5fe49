// The types with which a subgraph declares what personal data each of its columns holds. Export and erasure of a
// shopper's data are driven by these declarations alone.

/** Column names, separated by white space. */
export type Columns = string;

/** A table that holds no data about a shopper, or only data that someone other than the retailer exports and erases. */
export interface ExemptTable {
  columns: Columns;
  because: string;
}

/** Converts a stored value, never null, to its exported form. `open` decrypts a sealed value of the same row. */
export type Conversion = (stored: unknown, open: (sealed: string) => string) => unknown;

/** A table with rows that are about a shopper. Each of its columns is `exported`, `converted` or `withheld`. */
export interface ShopperTable {
  /** The SQL condition that selects one shopper's rows. `$shopper` is their id. An index must support the condition. */
  rows: string;
  exported: Columns;
  converted?: Record<string, Conversion>;
  /** The SQL for the context that the row's sealed values are bound to. */
  sealedFor?: string;
  /** Columns that are left out of the export, each group with its reason. */
  withheld?: Record<Columns, string>;
  withheldRows?: { where: string; because: string };
  /** What erasure does to the rows. `set` maps each column to the SQL for its new value. */
  erasure: "delete" | { set: Record<string, string> } | { keptBecause: string };
}

/** Tables are erased in this order. So list a table before any table that its `rows` condition reads. */
export type Tables<Name extends string = string> = Record<Name, ExemptTable | ShopperTable>;

export const namesIn = (columns: Columns): string[] => columns.match(/\S+/g) ?? [];

export const exempt = (because: string, columns: Columns): ExemptTable => ({ because, columns });

export const impersonal = (columns: Columns): ExemptTable => exempt("It is about no shopper.", columns);

export const BY_SHOPPER_ID = `"shopperId" = $shopper`;

/** The condition for rows whose `column` refers to one of the shopper's rows in the table `parent`. */
export function childRowsOf(column: string, parent: string, rows = BY_SHOPPER_ID): string {
  // With an array, the planner cannot choose a join that reads the whole table.
  return `"${column}" = ANY(ARRAY(SELECT id FROM "${parent}" WHERE ${rows}))`;
}

export const sealedText: Conversion = (stored, open) => open(String(stored));

export const sealedJson: Conversion = (stored, open) => JSON.parse(open(String(stored)));

/**
 * Declares the `RateLimit` table. `owners` is the SQL for an array of the ids that a shopper's rate limit keys end in.
 */
export function rateLimits(owners = "ARRAY[$shopper]"): ShopperTable {
  return {
    rows: `reverse(split_part(reverse(key), ':', 1)) = ANY(${owners})`,
    exported: "key fullAt",
    erasure: "delete",
  };
}
