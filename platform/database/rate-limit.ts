// Rate limits, as token buckets. A bucket is stored as one timestamp, `fullAt`: the time at which it will be full
// again.
import { Refusal } from "../errors/refusal.ts";
import { after, MINUTE } from "../runtime/clock.ts";
import type { Sql } from "./sql.ts";

/** Allows `count` uses at once. The allowance refills evenly over `minutes`. */
export interface Rate {
  /** What is counted, in the plural. It appears in the refusal and in the stored key. */
  what: string;
  count: number;
  minutes: number;
}

/**
 * The stored key of a bucket. Erasing a shopper finds their buckets by the text after the last colon, so a key that
 * contains a shopper's id must end with that id.
 */
export const rateKey = (rate: Rate, key: string): string => `${rate.what}:${key}`;

/** The milliseconds that it takes to refill one use, rounded down to a microsecond. */
const refillMsPerUse = ({ minutes, count }: Rate): number => Math.floor((minutes * MINUTE * 1000) / count) / 1000;

function rateLimited({ what, count, minutes }: Rate): Refusal {
  const per = minutes === 1 ? "a minute" : `in ${minutes} minutes`;
  return new Refusal("RATE_LIMITED", `Too many ${what}: the limit is ${count} ${per}. Wait and try again.`);
}

/**
 * Takes `times` uses from the allowance of `key`, or throws a refusal. The count is in the database, so all replicas
 * share it.
 */
export async function spendRateLimit(db: Sql, rate: Rate, key: string, now: Date, times = 1): Promise<void> {
  const costMs = times * refillMsPerUse(rate);
  if (times > rate.count) throw rateLimited(rate);
  const rowsWritten = await db.$executeRaw`
    INSERT INTO "RateLimit" AS bucket (key, "fullAt")
    VALUES (${rateKey(rate, key)}, ${now}::timestamptz + ${costMs}::float8 * interval '1 millisecond')
    ON CONFLICT (key) DO UPDATE
    SET "fullAt" = greatest(bucket."fullAt", ${now}) + ${costMs}::float8 * interval '1 millisecond'
    -- The bucket has enough left only if it would still be full again within one period.
    WHERE bucket."fullAt"
      <= ${now}::timestamptz + ${rate.minutes * MINUTE - costMs}::float8 * interval '1 millisecond'`;
  if (rowsWritten === 0) throw rateLimited(rate);
}

/**
 * Takes one use from a bucket that the caller has already read, or throws a refusal. Returns the row to store. The
 * caller must make sure that nobody else writes that row in the meantime.
 */
export function bucketAfterOneUse(
  fullAt: Date | null,
  rate: Rate,
  key: string,
  now: Date,
): { key: string; fullAt: Date } {
  const next = after(fullAt && fullAt > now ? fullAt : now, refillMsPerUse(rate));
  if (next > after(now, rate.minutes * MINUTE)) throw rateLimited(rate);
  return { key: rateKey(rate, key), fullAt: next };
}

/** Gives `key` its full allowance again. */
export async function resetRateLimit(db: Sql, rate: Rate, key: string): Promise<void> {
  await db.$executeRaw`DELETE FROM "RateLimit" WHERE key = ${rateKey(rate, key)}`;
}

/** Deletes the buckets that are full again. A missing row also means a full bucket. */
export async function pruneRateLimits(db: Sql, now: Date): Promise<void> {
  await db.$executeRaw`DELETE FROM "RateLimit" WHERE "fullAt" < ${now}`;
}
