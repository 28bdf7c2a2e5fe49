import type { Period } from "../../../../domain/insight/period.ts";
import { parsePeriod } from "../../../../domain/insight/period.ts";
import type { Money } from "../../../../domain/money/money.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import { type Caller, holds, RETAILER } from "../../../../platform/access/caller.ts";
import type { Runtime } from "../../runtime.ts";

export interface Statement extends Period {
  /** Its postings, as a condition on `posting`. */
  where: Prisma.Sql;
}

/**
 * What one funder owes for a period. A partner gets its own part of the tree, and only days that are over: with a time,
 * or a figure that moves as it watches, it could tell which offers were one shopper's.
 */
export function statementFor(
  { clock }: Runtime,
  caller: Caller,
  args: Period & { organizationId?: string | null },
): Statement {
  const { from, to } = parsePeriod(args);
  const ofChain = holds(caller, "LEDGER_READ");
  const organizationId = ofChain ? (args.organizationId ?? RETAILER) : (caller.organizationId ?? "");
  const today = Prisma.sql`SELECT (${clock()}::timestamptz AT TIME ZONE "timeZone")::date::text FROM "Store" WHERE id = posting."storeId"`;
  const ofPartner = ofChain ? Prisma.empty : Prisma.sql`AND ${caller.id} = ANY(holders) AND day < (${today})`;
  return {
    from,
    to,
    where: Prisma.sql`"organizationId" = ${organizationId} AND day BETWEEN ${from} AND ${to} ${ofPartner}`,
  };
}

/** What one offer's postings in an entry add to the count of redemptions. Only a void takes one back: after a return, the offer has still been used. */
export const REDEMPTIONS = Prisma.sql`CASE
  WHEN "offerId" IS NULL THEN 0
  WHEN minor > 0 THEN 1
  WHEN EXISTS (SELECT FROM "Receipt" WHERE id = "receiptId" AND "voidedAt" IS NOT NULL) THEN -1
  ELSE 0 END`;

export function totalsOf({ db }: Runtime, { where }: Statement): Promise<Money[]> {
  return db.$queryRaw<Money[]>`
    SELECT sum(minor)::float8 AS minor, currency FROM "Posting" AS posting WHERE ${where} GROUP BY currency ORDER BY currency`;
}

export async function redemptionsIn({ db }: Runtime, { where }: Statement): Promise<number> {
  const [row] = await db.$queryRaw<{ count: number }[]>`
    SELECT coalesce(sum(${REDEMPTIONS}), 0)::int AS count
    FROM (SELECT "receiptId", "offerId", sum(minor) AS minor FROM "Posting" AS posting WHERE ${where} GROUP BY "entryId", 1, 2) AS used`;
  return row?.count ?? 0;
}
