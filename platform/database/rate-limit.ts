import { Refusal } from "../errors/refusal.ts";
import { after, MINUTE } from "../runtime/clock.ts";
import type { Sql } from "./sql.ts";

/** So many at once, with the allowance growing back evenly over the period. */
export interface Rate {
  /** What is counted, in the plural. */
  what: string;
  count: number;
  minutes: number;
}

/** An erasure finds an allowance by what follows its last colon, so a key that has a shopper's id ends with it. */
export const rateKey = (rate: Rate, key: string): string => `${rate.what}:${key}`;

/** The milliseconds that one use takes to grow back, to the microsecond. */
const costOf = ({ minutes, count }: Rate): number => Math.floor((minutes * MINUTE * 1000) / count) / 1000;

function tooMany({ what, count, minutes }: Rate): Refusal {
  const per = minutes === 1 ? "a minute" : `in ${minutes} minutes`;
  return new Refusal("RATE_LIMITED", `Too many ${what}: the limit is ${count} ${per}. Wait and try again.`);
}

/** Takes from the allowance of `key`, or refuses. The database counts, so the rate holds across replicas. */
export async function spend(db: Sql, rate: Rate, key: string, now: Date, times = 1): Promise<void> {
  const costMs = times * costOf(rate);
  const taken =
    times > rate.count
      ? 0
      : await db.$executeRaw`
    INSERT INTO "RateLimit" AS bucket (key, "fullAt") VALUES (${rateKey(rate, key)}, ${now}::timestamptz + ${costMs}::float8 * interval '1 millisecond')
    ON CONFLICT (key) DO UPDATE SET "fullAt" = greatest(bucket."fullAt", ${now}) + ${costMs}::float8 * interval '1 millisecond'
    WHERE bucket."fullAt" <= ${now}::timestamptz + ${rate.minutes * MINUTE - costMs}::float8 * interval '1 millisecond'`;
  if (taken === 0) throw tooMany(rate);
}

/** Like `spend`, for a caller that has read the row, and sees to it that nobody else writes it meanwhile. */
export function spentFrom(fullAt: Date | null, rate: Rate, key: string, now: Date): { key: string; fullAt: Date } {
  const next = after(fullAt && fullAt > now ? fullAt : now, costOf(rate));
  if (next > after(now, rate.minutes * MINUTE)) throw tooMany(rate);
  return { key: rateKey(rate, key), fullAt: next };
}

/** Makes the allowance of `key` whole again. */
export async function resetRateLimit(db: Sql, rate: Rate, key: string): Promise<void> {
  await db.$executeRaw`DELETE FROM "RateLimit" WHERE key = ${rateKey(rate, key)}`;
}

/** Drops the rows that say no more than a missing row would. */
export async function pruneRateLimits(db: Sql, now: Date): Promise<void> {
  await db.$executeRaw`DELETE FROM "RateLimit" WHERE "fullAt" < ${now}`;
}
