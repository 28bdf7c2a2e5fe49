import { expect } from "vitest";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";

/**
 * For each subgraph and table, a condition for the rows that a background job still has to process. `now` is the test
 * installation's time.
 */
const WAITING = {
  store: {
    Visit: `"endedAt" IS NULL AND "timesOutAt" <= now`,
    Offer: `state IN ('ISSUED', 'VIEWED', 'ACCEPTED') AND "expiresAt" <= now
      OR "sealedWords" IS NOT NULL AND "wordsShownUntil" <= now`,
    Happening: "true",
    // A running job is leased for an hour.
    Chore: `"dueAt" <= now OR "dueAt" = now + interval '1 hour'`,
    WebhookDelivery: `state = 'PENDING' OR "queuedAt" < now - interval '7 days'`,
  },
  manufacturer: { Agent: `status = 'STARTING'` },
  identity: {
    AccessToken: `"expiresAt" < now - interval '1 hour'`,
    Subgraph: `"copyDueAt" IS NOT NULL AND coalesce("copiedAt" <= now - interval '1 minute', true)`,
  },
  privacy: {
    IdentificationSystem: `"dueAt" <= now OR problem IS NULL AND coalesce("copiedAt" < now - interval '1 hour', true)`,
    Seeker: `"dueAt" <= now`,
    AuditRecord: "position IS NULL",
    // While an erasure is running, its next attempt is due in five seconds.
    Erasure: `"dueAt" <= now + interval '5 seconds'`,
  },
};

/** Waits until the background jobs have caught up with the installation's clock. The clock must be stopped. */
export async function backgroundWorkDone(retailer) {
  async function waitingIn(subgraph) {
    const queries = Object.entries(WAITING[subgraph]).map(
      ([table, waits]) =>
        `SELECT '${table}' AS table FROM "${table}", (SELECT $1::timestamptz AS now) _ WHERE ${waits}`,
    );
    return retailer.sql(subgraph, queries.join(" UNION "), [retailer.clock()]);
  }
  const waiting = async () => (await Promise.all(SUBGRAPH_NAMES.map(waitingIn))).flat().map(({ table }) => table);
  await expect.poll(waiting, { timeout: 60_000, interval: 200 }).toEqual([]);
}
