import { type Caller, CHAIN, holds } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { toCsv } from "../../../platform/files/csv.ts";
import { type Money, toDecimal } from "../../../platform/money/money.ts";
import { sum } from "../../../platform/money/shares.ts";
import { parsePeriod } from "../insight/scope.ts";
import type { Runtime } from "../runtime.ts";

const MAX_LINES = 50_000;

export interface StatementLine {
  day: string;
  storeId: string;
  storeName: string;
  gtin: string;
  productName: string;
  subcontractor: string | null;
  currency: string;
  redemptions: number;
  discountsMinor: number;
  returnsMinor: number;
  rebatesMinor: number;
}

export interface Statement {
  from: string;
  to: string;
  lines: StatementLine[];
}

export const netOf = (line: StatementLine): number => line.discountsMinor + line.returnsMinor + line.rebatesMinor;

/**
 * What one funder owes for a period. A partner gets its own part of the tree, and only days that are over: with a time,
 * or a figure that moves as it watches, it could tell which offers were one shopper's.
 */
export async function statementFor(
  { db, clock }: Runtime,
  caller: Caller,
  args: { from: string; to: string; organizationId?: string | null },
): Promise<Statement> {
  const { from, to } = parsePeriod(args);
  const ofChain = holds(caller, "LEDGER_READ");
  const organizationId = ofChain ? (args.organizationId ?? CHAIN) : (caller.organizationId ?? "");

  const lines = await db.$queryRaw<StatementLine[]>`
    SELECT day, "storeId", store.name AS "storeName", gtin, product.name AS "productName", subcontractor, posting.currency,
      count(*) FILTER (WHERE kind = 'REDEMPTION' OR kind = 'REBATE')::int AS redemptions,
      coalesce(sum(minor) FILTER (WHERE kind = 'REDEMPTION'), 0)::float8 AS "discountsMinor",
      coalesce(sum(minor) FILTER (WHERE kind = 'RETURN'), 0)::float8 AS "returnsMinor",
      coalesce(sum(minor) FILTER (WHERE kind = 'REBATE'), 0)::float8 AS "rebatesMinor"
    FROM "Posting" AS posting JOIN "Store" AS store ON store.id = "storeId" JOIN "Product" AS product USING (gtin)
    WHERE "organizationId" = ${organizationId} AND day BETWEEN ${from} AND ${to}
      AND (${ofChain} OR (${caller.id} = ANY(holders) AND day < (${clock()}::timestamptz AT TIME ZONE "timeZone")::date::text))
    GROUP BY 1, 2, 3, 4, 5, 6, 7 ORDER BY 1, 3, 5, 4, 6 LIMIT ${MAX_LINES + 1}`;
  if (lines.length > MAX_LINES)
    throw new Refusal("INVALID_INPUT", `This statement has over ${MAX_LINES} lines. Ask for a shorter period.`);
  return { from, to, lines };
}

export function totalsOf({ lines }: Statement): Money[] {
  const currencies = [...new Set(lines.map(({ currency }) => currency))].sort();
  return currencies.map((currency) => ({
    currency,
    minor: sum(lines.filter((line) => line.currency === currency).map(netOf)),
  }));
}

export function csvOf({ lines }: Statement): string {
  return toCsv([
    [
      "day",
      "store",
      "barcode",
      "product",
      "subcontractor",
      "currency",
      "redemptions",
      "discounts",
      "returns",
      "rebates",
      "net",
    ],
    ...lines.map((line) => {
      const { day, storeName, gtin, productName, subcontractor, currency, redemptions } = line;
      const amounts = [line.discountsMinor, line.returnsMinor, line.rebatesMinor, netOf(line)].map((minor) => ({
        figure: toDecimal({ minor, currency }),
      }));
      return [day, storeName, gtin, productName, subcontractor, currency, redemptions, ...amounts];
    }),
  ]);
}
