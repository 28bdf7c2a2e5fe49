// How a subgraph says what each of its columns can hold of a shopper. Export and erasure run from this, and from no other list.

/** Names of columns, with white space between them. */
export type Columns = string;

/** A table that holds nothing of a shopper, or nothing that is the chain's to export and erase. */
export interface ExemptTable {
  columns: Columns;
  because: string;
}

/** Gives the exported form of a stored value that is not null. `open` decrypts a value of its row. */
export type Conversion = (stored: unknown, open: (sealed: string) => string) => unknown;

/** A table with rows that are about a shopper. Each of its columns is `exported`, `converted` or `withheld`. */
export interface ShopperTable {
  /** The SQL condition for one shopper's rows, which an index must serve. `$shopper` is their id. */
  rows: string;
  exported: Columns;
  converted?: Record<string, Conversion>;
  /** The SQL for the context that the row's sealed values are bound to. */
  sealedFor?: string;
  /** Columns that are left out of the export, each group with its reason. */
  withheld?: Record<Columns, string>;
  withheldRows?: { where: string; because: string };
  /** `set` has the SQL for each new value. */
  erasure: "delete" | { set: Record<string, string> } | { keptBecause: string };
}

/** They are erased in this order. So a table comes before the one through which its rows are found. */
export type Tables<Name extends string = string> = Record<Name, ExemptTable | ShopperTable>;

export const namesIn = (columns: Columns): string[] => columns.match(/\S+/g) ?? [];

export const exempt = (because: string, columns: Columns): ExemptTable => ({ because, columns });

export const impersonal = (columns: Columns): ExemptTable => exempt("It is about no shopper.", columns);

export const BY_SHOPPER_ID = `"shopperId" = $shopper`;

/** The rows whose `column` has the id of one of the shopper's rows in `parent`. */
export function through(column: string, parent: string, rows = BY_SHOPPER_ID): string {
  // With an array, the planner cannot choose a join that reads the whole table.
  return `"${column}" = ANY(ARRAY(SELECT id FROM "${parent}" WHERE ${rows}))`;
}

export const sealedText: Conversion = (stored, open) => open(String(stored));

export const sealedJson: Conversion = (stored, open) => JSON.parse(open(String(stored)));

/** The `RateLimit` table. `owners` is the SQL for an array of what a shopper's allowances are counted under. */
export function rateLimits(owners = "ARRAY[$shopper]"): ShopperTable {
  return {
    rows: `reverse(split_part(reverse(key), ':', 1)) = ANY(${owners})`,
    exported: "key fullAt",
    erasure: "delete",
  };
}
