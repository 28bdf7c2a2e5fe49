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

/** Takes one from the allowance of `key`, or refuses. The database counts, so the rate holds across replicas. */
export async function spend(db: Sql, rate: Rate, key: string, now: Date): Promise<void> {
  const period = rate.minutes * MINUTE;
  const costMs = Math.floor(period / rate.count);
  const taken = await db.$executeRaw`
    INSERT INTO "RateLimit" AS bucket (key, "fullAt") VALUES (${`${rate.what}:${key}`}, ${after(now, costMs)})
    ON CONFLICT (key) DO UPDATE
      SET "fullAt" = greatest(bucket."fullAt", ${now}) + ${costMs}::int * interval '1 millisecond'
      WHERE bucket."fullAt" <= ${after(now, period - costMs)}`;
  if (taken === 0) {
    const per = rate.minutes === 1 ? "a minute" : `in ${rate.minutes} minutes`;
    throw new Refusal("RATE_LIMITED", `Too many ${rate.what}: the limit is ${rate.count} ${per}. Wait and try again.`);
  }
}

/** Makes the allowance of `key` whole again. */
export async function forgive(db: Sql, rate: Rate, key: string): Promise<void> {
  await db.$executeRaw`DELETE FROM "RateLimit" WHERE key = ${`${rate.what}:${key}`}`;
}

/** Drops the rows that say no more than a missing row would. */
export async function pruneRateLimits(db: Sql, now: Date): Promise<void> {
  await db.$executeRaw`DELETE FROM "RateLimit" WHERE "fullAt" < ${now}`;
}

/** Drops every allowance that is counted under `key`. */
export async function forgetRatesOf(db: Sql, key: string): Promise<void> {
  await db.$executeRaw`DELETE FROM "RateLimit" WHERE right(key, ${key.length + 1}::int) = ${`:${key}`}`;
}
