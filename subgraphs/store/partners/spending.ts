import { z } from "zod";
import type { Offer } from "../../../generated/prisma/store/client.ts";
import { limitsSchema } from "../../../platform/access/limits.ts";
import { ADVISORY_LOCK } from "../../../platform/database/locks.ts";
import type { Transaction } from "../runtime.ts";

type Costed = Pick<Offer, "accounts" | "maxMinor"> & { limits: unknown };

/**
 * Whether every spending limit above an offer has room for it. An accepted offer holds its largest value until it is
 * redeemed, when what it did take off counts, or until the sweep has marked it expired, after which no till can take it.
 * So a limit is never overspent, and what a shopper has accepted is always honoured.
 */
export async function isAffordable(tx: Transaction, { accounts, limits, maxMinor }: Costed): Promise<boolean> {
  const budgets = z
    .array(limitsSchema)
    .parse(limits)
    .flatMap(({ spending }, link) => (spending ? [{ account: accounts[link], ...spending }] : []));
  if (budgets.length === 0) return true;

  // One lock for the contract covers the budgets of all below it.
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.spending}::int, hashtext(${accounts[0]}))`;
  for (const { account, minor, currency } of budgets) {
    const [row] = await tx.$queryRaw<{ spent: number }[]>`
      SELECT coalesce(sum(coalesce(discount, "maxMinor")), 0)::float8 AS spent
      FROM "Offer" AS offer JOIN "Store" AS store ON store.id = "storeId" LEFT JOIN "Redemption" ON "offerId" = offer.id
      WHERE accounts @> ARRAY[${account}]::text[] AND currency = ${currency} AND state IN ('ACCEPTED', 'REDEEMED')`;
    if ((row?.spent ?? 0) + Number(maxMinor) > minor) return false;
  }
  return true;
}
