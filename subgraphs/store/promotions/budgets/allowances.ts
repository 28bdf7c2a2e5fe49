// An allowance is a counter of the money and the number of offers that have been reserved or spent. A budget is a limit
// on such a counter. Every accepted offer is counted on all its counters, even those without a limit, so that a limit
// that is set later starts from the true amount.
import type { Offer, Store } from "../../../../generated/prisma/store/client.ts";
import { localTime } from "../../../../platform/runtime/local-time.ts";
import type { Transaction } from "../../runtime.ts";
import type { Campaign } from "../campaigns/lifecycle.ts";
import { limitsOf } from "../offer-terms/stored-terms.ts";

/** A counter's key, and its limits if it has any. */
export interface Allowance {
  key: string;
  minor?: number;
  count?: number;
}

type ReservingOffer = Pick<Offer, "id" | "allowances" | "heldMinor" | "heldCount">;

/** The amount and the count that an offer reserves from now on. */
export interface ReservationChange {
  offer: ReservingOffer;
  minor: number;
  count: 0 | 1;
}

/**
 * The counters for an offer that is accepted now in this store: one for each grant in its publisher's grant chain, and
 * its campaign's counters for the total, the day and the store.
 */
export function allowancesOf(
  offer: { accounts: string[]; limits: unknown },
  campaign: Campaign | null | undefined,
  store: Store,
  now: Date,
): Allowance[] {
  const grantLimits = limitsOf(offer);
  const ofGrants = offer.accounts.map((account, grantIndex) => ({
    key: `spending/${account}/${store.currency}`,
    minor: grantLimits[grantIndex]?.spending?.minor,
  }));
  if (!campaign) return ofGrants;
  const parts = { TOTAL: "", DAY: localTime(now, store.timeZone).date, STORE: store.id };
  const ofCampaign = Object.entries(parts).map(([per, part]) => {
    const budget = campaign.budgets.find((candidate) => candidate.per === per);
    return {
      key: campaignKey(campaign.id, per, part),
      minor: budget?.amount?.minor,
      count: budget?.count ?? undefined,
    };
  });
  return [...ofGrants, ...ofCampaign];
}

/** `part` is the date for a daily budget, the store id for a budget per store, and empty for the total. */
export function campaignKey(campaignId: string, per: string, part: string): string {
  return `campaign/${campaignId}/${per}/${part}`;
}

/**
 * Whether every counter has room for one more offer worth `minor`. It takes no lock, so unless the caller has locked
 * the counters the answer is only a hint, good for not showing an offer that could not be accepted.
 */
export async function fitsBudgets(db: Transaction, allowances: readonly Allowance[], minor: number): Promise<boolean> {
  const limited = allowances.filter((allowance) => (allowance.minor ?? allowance.count) !== undefined);
  if (limited.length === 0) return true;
  const rows = await db.allowance.findMany({ where: { key: { in: limited.map(({ key }) => key) } } });
  return limited.every((limit) => {
    const used = rows.find(({ key }) => key === limit.key);
    return (
      Number(used?.minor ?? 0) + minor <= (limit.minor ?? Number.POSITIVE_INFINITY) &&
      (used?.count ?? 0) < (limit.count ?? Number.POSITIVE_INFINITY)
    );
  });
}

/**
 * The largest amount that still fits in all the counters, or Infinity if none limits money. `promised` holds, by key,
 * amounts that the caller has set aside but not yet added to the counters.
 */
export async function remainingBudget(
  db: Transaction,
  allowances: readonly Allowance[],
  promised = new Map<string, number>(),
): Promise<number> {
  const limited = allowances.filter(({ minor }) => minor !== undefined);
  const rows =
    limited.length > 0 ? await db.allowance.findMany({ where: { key: { in: limited.map(({ key }) => key) } } }) : [];
  const usedOf = (key: string): number =>
    Number(rows.find((row) => row.key === key)?.minor ?? 0) + (promised.get(key) ?? 0);
  return Math.max(Math.min(...limited.map(({ key, minor = 0 }) => minor - usedOf(key))), 0);
}

/**
 * Reserves `minor` for an offer if every counter has room, and returns whether it did. The offer must be locked and
 * have nothing reserved. The counters stay locked until the transaction ends.
 */
export async function reserveBudget(
  tx: Transaction,
  offer: ReservingOffer,
  allowances: readonly Allowance[],
  minor: number,
): Promise<boolean> {
  const keys = allowances.map(({ key }) => key);
  await lockAllowances(tx, keys);
  if (!(await fitsBudgets(tx, allowances, minor))) return false;
  await tx.offer.update({ where: { id: offer.id }, data: { allowances: keys } });
  await setReservations(tx, [{ offer: { ...offer, allowances: keys, heldMinor: 0n, heldCount: 0 }, minor, count: 1 }]);
  return true;
}

/** Locks counters in the order of their keys, and creates those that are missing. The update only takes the lock. */
export async function lockAllowances(tx: Transaction, keys: readonly string[]): Promise<void> {
  if (keys.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO "Allowance" (key, minor, count)
    SELECT DISTINCT key, 0, 0 FROM unnest(${keys}::text[]) AS key ORDER BY key
    ON CONFLICT (key) DO UPDATE SET count = "Allowance".count`;
}

/** Sets what each offer reserves, and adjusts its counters by the difference. The offers must be locked. */
export async function setReservations(tx: Transaction, changes: readonly ReservationChange[]): Promise<void> {
  if (changes.length === 0) return;
  const reservations = changes.map(({ offer: { id }, minor, count }) => ({ id, minor, count }));
  const deltas = changes.flatMap(({ offer, minor, count }) =>
    offer.allowances.map((key) => ({ key, minor: minor - Number(offer.heldMinor), count: count - offer.heldCount })),
  );
  await lockAllowances(
    tx,
    deltas.map(({ key }) => key),
  );
  await tx.$executeRaw`
    WITH updated_offers AS (
      UPDATE "Offer" SET "heldMinor" = held.minor, "heldCount" = held.count
      FROM jsonb_to_recordset(${JSON.stringify(reservations)}::jsonb) AS held(id text, minor bigint, count int)
      WHERE "Offer".id = held.id
    )
    -- Several offers can share a counter, so their differences are summed first.
    UPDATE "Allowance" AS allowance SET minor = allowance.minor + delta.minor, count = allowance.count + delta.count
    FROM (
      SELECT key, sum(minor) AS minor, sum(count) AS count
      FROM jsonb_to_recordset(${JSON.stringify(deltas)}::jsonb) AS each(key text, minor bigint, count int)
      GROUP BY key
    ) AS delta WHERE allowance.key = delta.key`;
}
