// How many of a grant holder's offers were issued, viewed, saved and redeemed, from published figures.

import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { OfferCounts } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { markAsNoisy } from "../../../../platform/access/noisy.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { groupBy } from "../../../../platform/runtime/groups.ts";
import type { Runtime } from "../../runtime.ts";
import { publishedThrough } from "./schedule.ts";
import { type NoisySum, noisyFiguresOf, shownIn, sumCells, sumTotals } from "./sums.ts";

export interface OfferOutcome {
  day: string;
  storeId: string;
  counts: OfferCounts;
}

const MAX_DAYS = 366;

const accountOf = (caller: Caller): string => caller.hops.at(-1)?.account ?? "";

const NO_COSTS = Prisma.sql`measure NOT LIKE 'COST %'`;

function countsOf(sums: readonly NoisySum[]): OfferCounts {
  const { issued, viewed, accepted, redeemed, margins } = noisyFiguresOf(sums);
  return { issued, viewed, accepted, redeemed, expired: Math.max(shownIn(sums, "DUE").value - redeemed, 0), margins };
}

export async function offerOutcomes({ db, clock }: Runtime, caller: Caller, days: number): Promise<OfferOutcome[]> {
  if (days < 1 || days > MAX_DAYS) throw new Refusal("INVALID_INPUT", `days must be from 1 to ${MAX_DAYS}.`);
  const since = Prisma.sql`
    (SELECT (min((${clock()}::timestamptz AT TIME ZONE "timeZone")::date) - ${days}::int)::text FROM "Store")`;
  const where = Prisma.sql`${accountOf(caller)} = ANY(accounts) AND ${NO_COSTS} AND day >= ${since}`;
  const sums = await sumCells(db, caller.organizationId ?? "", where, Prisma.sql`day || ' ' || "storeId"`);
  const outcomes = [...groupBy(sums, ({ key }) => key)].map(([key, rowSums]) => {
    const [day = "", storeId = ""] = key.split(" ");
    return { day, storeId, counts: countsOf(rowSums) };
  });
  return markAsNoisy(outcomes.sort((a, b) => b.day.localeCompare(a.day) || a.storeId.localeCompare(b.storeId)));
}

/** Only `issued` includes days that are not yet published, because the partner made those offers itself. */
export async function offerTotals({ db }: Runtime, caller: Caller): Promise<OfferCounts> {
  const lastPublishedDay = (await publishedThrough(db, "COUNTS")) ?? "";
  // The key of a campaign's total is the campaign's id and then the accounts, separated by slashes.
  const where = Prisma.sql`
    ${accountOf(caller)} = ANY((string_to_array(key, '/'))[2:]) AND ${NO_COSTS} AND day <= ${lastPublishedDay}`;
  const sums = await sumTotals(db, caller.organizationId ?? "", ["CAMPAIGN"], where);
  const [unpublished] = await db.$queryRaw<{ issued: number }[]>`
    SELECT count(*)::int AS issued
    FROM "Offer" AS offer
      JOIN "OfferStep" AS step ON "offerId" = offer.id AND step.state = 'ISSUED'
      JOIN "Store" AS store ON store.id = step."storeId"
    WHERE accounts @> ARRAY[${accountOf(caller)}]::text[] AND "proofId" IS NULL
      AND (at AT TIME ZONE "timeZone")::date::text > ${lastPublishedDay}`;
  const counts = countsOf(sums);
  return markAsNoisy({ ...counts, issued: counts.issued + (unpublished?.issued ?? 0) });
}
