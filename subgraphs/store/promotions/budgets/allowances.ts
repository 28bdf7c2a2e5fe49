// A budget is a limit on a counter. Every accepted offer counts on each of its counters, limited or not, so that a limit
// that is set later starts from the truth.
import type { Offer, Store } from "../../../../generated/prisma/store/client.ts";
import { localTime } from "../../../../platform/runtime/local-time.ts";
import type { Transaction } from "../../runtime.ts";
import type { Campaign } from "../campaigns/lifecycle.ts";
import { limitsOf } from "../offer-terms/stored-terms.ts";

export interface Allowance {
  key: string;
  minor?: number;
  count?: number;
}

type Holding = Pick<Offer, "id" | "allowances" | "heldMinor" | "heldCount">;

/** What an offer is to hold from now on. */
export interface Change {
  offer: Holding;
  minor: number;
  count: 0 | 1;
}

/** The counters of an offer that is accepted now in this store: its campaign's, and those of each link above its publisher. */
export function allowancesOf(
  offer: { accounts: string[]; limits: unknown },
  campaign: Campaign | null | undefined,
  store: Store,
  now: Date,
): Allowance[] {
  const links = limitsOf(offer);
  const ofLinks = offer.accounts.map((account, link) => ({
    key: `spending/${account}/${store.currency}`,
    minor: links[link]?.spending?.minor,
  }));
  if (!campaign) return ofLinks;
  const parts = { TOTAL: "", DAY: localTime(now, store.timeZone).date, STORE: store.id };
  const ofCampaign = Object.entries(parts).map(([per, part]) => {
    const budget = campaign.budgets.find((candidate) => candidate.per === per);
    return {
      key: campaignKey(campaign.id, per, part),
      minor: budget?.amount?.minor,
      count: budget?.count ?? undefined,
    };
  });
  return [...ofLinks, ...ofCampaign];
}

export function campaignKey(campaignId: string, per: string, part: string): string {
  return `campaign/${campaignId}/${per}/${part}`;
}

/** A look without a lock, to spare a shopper an offer that they could not accept. */
export async function hasRoom(db: Transaction, allowances: readonly Allowance[], minor: number): Promise<boolean> {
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

/** How much more money all the counters have room for, beyond what is `promised` on each and not yet counted. */
export async function roomIn(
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

/** Makes a locked offer that holds nothing hold an amount, if every counter has room. The counters stay locked until the commit. */
export async function reserve(
  tx: Transaction,
  offer: Holding,
  allowances: readonly Allowance[],
  minor: number,
): Promise<boolean> {
  const keys = allowances.map(({ key }) => key);
  await lockAllowances(tx, keys);
  if (!(await hasRoom(tx, allowances, minor))) return false;
  await tx.offer.update({ where: { id: offer.id }, data: { allowances: keys } });
  await hold(tx, [{ offer: { ...offer, allowances: keys, heldMinor: 0n, heldCount: 0 }, minor, count: 1 }]);
  return true;
}

/** Locks counters in the order of their keys, making those that are new. */
export async function lockAllowances(tx: Transaction, keys: readonly string[]): Promise<void> {
  if (keys.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO "Allowance" (key, minor, count) SELECT DISTINCT key, 0, 0 FROM unnest(${keys}::text[]) AS key ORDER BY key
    ON CONFLICT (key) DO UPDATE SET count = "Allowance".count`;
}

/** Changes what locked offers hold, and their counters by as much. */
export async function hold(tx: Transaction, changes: readonly Change[]): Promise<void> {
  if (changes.length === 0) return;
  const held = changes.map(({ offer: { id }, minor, count }) => ({ id, minor, count }));
  const deltas = changes.flatMap(({ offer, minor, count }) =>
    offer.allowances.map((key) => ({ key, minor: minor - Number(offer.heldMinor), count: count - offer.heldCount })),
  );
  await lockAllowances(
    tx,
    deltas.map(({ key }) => key),
  );
  await tx.$executeRaw`
    WITH offers AS (
      UPDATE "Offer" SET "heldMinor" = held.minor, "heldCount" = held.count
      FROM jsonb_to_recordset(${JSON.stringify(held)}::jsonb) AS held(id text, minor bigint, count int) WHERE "Offer".id = held.id
    )
    UPDATE "Allowance" AS allowance SET minor = allowance.minor + delta.minor, count = allowance.count + delta.count
    FROM (
      SELECT key, sum(minor) AS minor, sum(count) AS count
      FROM jsonb_to_recordset(${JSON.stringify(deltas)}::jsonb) AS each(key text, minor bigint, count int) GROUP BY key
    ) AS delta WHERE allowance.key = delta.key`;
}
