// A statement's lines: its postings, summed by day, store, product and subcontractor.

import { toDecimal } from "../../../../domain/money/money.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { toCsv } from "../../../../platform/files/csv.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { REDEMPTION_COUNT, type Statement } from "./statement.ts";

const MAX_LINES = 50_000;
const MAX_CSV_LINES = 500_000;

/** Roughly how many postings one query sums. A batch never splits one store's day. */
const BATCH_SIZE = 2000;

export interface StatementLine {
  /** The line's sort key and cursor: day, store and item, separated by spaces. */
  key: string;
  day: string;
  storeId: string;
  storeName: string;
  gtin: string | null;
  sku: string | null;
  productName: string | null;
  subcontractor: string | null;
  currency: string;
  redemptions: number;
  discountsMinor: number;
  returnsMinor: number;
  rebatesMinor: number;
}

type StoreDay = Pick<StatementLine, "day" | "storeId">;

export const netOf = (line: StatementLine): number => line.discountsMinor + line.returnsMinor + line.rebatesMinor;

/**
 * Reads up to `count` lines that follow the line with the key `after`. It works in batches, so that a page of a large
 * statement reads few more postings than it needs.
 */
async function readLines(db: Transaction, { where }: Statement, count: number, after = ""): Promise<StatementLine[]> {
  const lines: StatementLine[] = [];
  const [day = "", storeId = ""] = after.split(" ");
  for (let batchStart: StoreDay | undefined = { day, storeId }; batchStart && lines.length < count; ) {
    // Where the next batch starts. Undefined if this batch is the last.
    const [nextBatchStart]: StoreDay[] = await db.$queryRaw<StoreDay[]>`
      SELECT day, "storeId" FROM "Posting" AS posting
      WHERE ${where} AND (day, "storeId") > (${batchStart.day}, ${batchStart.storeId})
      ORDER BY day, "storeId" OFFSET ${BATCH_SIZE} LIMIT 1`;
    const batch = await db.$queryRaw<StatementLine[]>`
      WITH counted AS (
        -- The postings of this batch. An offer counts as one redemption, on its largest posting in the entry.
        SELECT *,
          CASE row_number() OVER (PARTITION BY "entryId", "offerId" ORDER BY abs(minor) DESC, gtin, sku)
            WHEN 1 THEN ${REDEMPTION_COUNT} ELSE 0 END AS redemptions
        FROM "Posting" AS posting
        WHERE ${where} AND (day, "storeId") >= (${batchStart.day}, ${batchStart.storeId})
          AND (day, "storeId") < (${nextBatchStart?.day ?? "9999-99-99"}, ${nextBatchStart?.storeId ?? ""})
      ), line AS (
        -- Sums the postings into lines. The C collation orders keys in the same way in every locale.
        SELECT concat_ws(' ', day, "storeId", json_build_array(gtin, sku, subcontractor)) COLLATE "C" AS key,
          day, "storeId", gtin, sku, subcontractor, currency,
          sum(redemptions)::int AS redemptions,
          coalesce(sum(minor) FILTER (WHERE kind = 'REDEMPTION'), 0)::float8 AS "discountsMinor",
          coalesce(sum(minor) FILTER (WHERE kind = 'RETURN'), 0)::float8 AS "returnsMinor",
          coalesce(sum(minor) FILTER (WHERE kind = 'REBATE'), 0)::float8 AS "rebatesMinor"
        FROM counted GROUP BY day, "storeId", gtin, sku, subcontractor, currency
      )
      -- Adds the names, and skips the lines up to the cursor.
      SELECT line.*, (SELECT name FROM "Store" WHERE id = "storeId") AS "storeName",
        coalesce(
          (SELECT name FROM "Product" WHERE gtin = line.gtin),
          (SELECT name FROM "Article" WHERE sku = line.sku)
        ) AS "productName"
      FROM line WHERE key > ${after} OR (day, "storeId") > (${day}, ${storeId})
      ORDER BY day, "storeId", key LIMIT ${count - lines.length}`;
    for (const line of batch) lines.push(line);
    batchStart = nextBatchStart;
  }
  return lines;
}

export function pageOfLines(
  { db }: Runtime,
  statement: Statement,
  args: PageArguments,
): Promise<Connection<StatementLine>> {
  return paginate(args, "key", ({ take, cursor }) => readLines(db, statement, take, cursor?.key));
}

/** Sorted by day, then by store name, then by product name. */
export async function allLines({ db }: Runtime, statement: Statement, maxLines = MAX_LINES): Promise<StatementLine[]> {
  const lines = await readLines(db, statement, maxLines + 1);
  if (lines.length > maxLines)
    throw new Refusal(
      "INVALID_INPUT",
      `This statement has over ${maxLines} lines. Ask for a shorter period, or for pagedLines.`,
    );
  const { compare } = new Intl.Collator("en");
  return lines.sort(
    (a, b) =>
      compare(a.day, b.day) || compare(a.storeName, b.storeName) || compare(a.productName ?? "", b.productName ?? ""),
  );
}

export async function statementCsv(runtime: Runtime, statement: Statement): Promise<string> {
  const header = "day store barcode product subcontractor currency redemptions discounts returns rebates net".split(
    " ",
  );
  const rows = (await allLines(runtime, statement, MAX_CSV_LINES)).map((line) => {
    const { day, storeName, gtin, sku, productName, subcontractor, currency, redemptions } = line;
    const amounts = [line.discountsMinor, line.returnsMinor, line.rebatesMinor, netOf(line)].map((minor) => ({
      figure: toDecimal({ minor, currency }),
    }));
    const product = sku ? `${productName} (SKU ${sku})` : productName;
    return [day, storeName, gtin, product, subcontractor, currency, redemptions, ...amounts];
  });
  return toCsv([header, ...rows]);
}
