import type { Period } from "../../../../domain/insight/period.ts";
import { parsePeriod } from "../../../../domain/insight/period.ts";
import type { Money } from "../../../../domain/money/money.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import { type Caller, hasRight, RETAILER } from "../../../../platform/access/caller.ts";
import type { Runtime } from "../../runtime.ts";

export interface Statement extends Period {
  /** Selects the statement's postings. The query must give the table `Posting` the alias `posting`. */
  where: Prisma.Sql;
}

/**
 * What one funder owes for a period. A partner's grant holder sees only the postings of its own offers and of the
 * holders below it. It also sees only days that are over: if it could watch the figures change, it could tell which
 * offers belong to the same shopper.
 */
export function statementFor(
  { clock }: Runtime,
  caller: Caller,
  args: Period & { organizationId?: string | null },
): Statement {
  const { from, to } = parsePeriod(args);
  const isRetailer = hasRight(caller, "LEDGER_READ");
  const organizationId = isRetailer ? (args.organizationId ?? RETAILER) : (caller.organizationId ?? "");
  const todayInStore = Prisma.sql`
    SELECT (${clock()}::timestamptz AT TIME ZONE "timeZone")::date::text FROM "Store" WHERE id = posting."storeId"`;
  const partnerCondition = isRetailer
    ? Prisma.empty
    : Prisma.sql`AND ${caller.id} = ANY(holders) AND day < (${todayInStore})`;
  return {
    from,
    to,
    where: Prisma.sql`"organizationId" = ${organizationId} AND day BETWEEN ${from} AND ${to} ${partnerCondition}`,
  };
}

/**
 * What one offer's postings in one entry add to the number of redemptions: 1, 0 or -1. Only a void subtracts one,
 * because after a return the offer has still been used.
 */
export const REDEMPTION_COUNT = Prisma.sql`CASE
  WHEN "offerId" IS NULL THEN 0
  WHEN minor > 0 THEN 1
  WHEN EXISTS (SELECT FROM "Receipt" WHERE id = "receiptId" AND "voidedAt" IS NOT NULL) THEN -1
  ELSE 0 END`;

export function statementTotals({ db }: Runtime, { where }: Statement): Promise<Money[]> {
  return db.$queryRaw<Money[]>`
    SELECT sum(minor)::float8 AS minor, currency FROM "Posting" AS posting WHERE ${where}
    GROUP BY currency ORDER BY currency`;
}

export async function countRedemptions({ db }: Runtime, { where }: Statement): Promise<number> {
  const [row] = await db.$queryRaw<{ count: number }[]>`
    SELECT coalesce(sum(${REDEMPTION_COUNT}), 0)::int AS count
    FROM (
      -- One row for each offer in each entry.
      SELECT "receiptId", "offerId", sum(minor) AS minor FROM "Posting" AS posting WHERE ${where}
      GROUP BY "entryId", 1, 2
    ) AS used`;
  return row?.count ?? 0;
}
