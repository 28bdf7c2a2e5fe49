import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { codeOf, OperatorError } from "../errors/operator-error.ts";
import { MINUTE, SECOND } from "../runtime/clock.ts";

/** The keys of PostgreSQL's advisory locks, listed together so that no two uses share one. */
export const ADVISORY_LOCK = {
  provision: 952_001,
  migrate: 952_002,
  sequenceEvents: 952_003,
  imports: 952_004,
  firstAdministrator: 952_005,
  /** Used together with the hash of a store's id. */
  adviceQueue: 952_006,
  regions: 952_008,
  sealAudit: 952_009,
  /** Guards one shopper's consent choices. Used together with the hash of the shopper's id. */
  consentChoices: 952_010,
  /** Guards the privacy policies, preferences and terms that trust and agreements depend on. */
  policies: 952_011,
  membershipTerms: 952_012,
  tally: 952_013,
  /** Guards the names and the live versions of outside subgraphs. */
  subgraphRegistry: 952_014,
} as const;

const LOCK_NOT_AVAILABLE = "55P03";
const GIVE_UP_AFTER = 5 * MINUTE;

/**
 * Runs `work`, which locks whole tables, in a transaction on each client. It is safe to use beside a running server.
 *
 * The server's requests queue behind a lock even while that lock is only being waited for. So each wait is limited to
 * 200 ms, well before PostgreSQL would fail a request as a deadlock. After a timeout, `work` is rolled back and tried
 * again.
 */
export async function withTableLockRetries(
  clients: readonly pg.ClientBase[],
  work: () => Promise<void>,
): Promise<void> {
  const runOnAll = (statement: string): Promise<unknown> =>
    Promise.all(clients.map((client) => client.query(statement)));
  for (const deadline = Date.now() + GIVE_UP_AFTER; Date.now() < deadline; await sleep(SECOND / 2)) {
    try {
      await runOnAll("BEGIN; SET LOCAL lock_timeout = 200");
      await work();
      await runOnAll("COMMIT");
      return;
    } catch (error) {
      if (codeOf(error) !== LOCK_NOT_AVAILABLE) throw error;
      await runOnAll("ROLLBACK");
    }
  }
  throw new OperatorError(
    "A long transaction, such as an import or a backup, has held the database for five minutes. Try again after it.",
  );
}
