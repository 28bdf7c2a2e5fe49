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
  /** With the hash of a store's id. */
  adviceQueue: 952_006,
  regions: 952_008,
  sealAudit: 952_009,
  /** With the hash of a shopper's id. */
  choices: 952_010,
  /** Policies, preferences and terms, on which trust and agreements rest. */
  policies: 952_011,
  membershipTerms: 952_012,
  tally: 952_013,
} as const;

const LOCK_NOT_AVAILABLE = "55P03";
const PATIENCE = 5 * MINUTE;

/**
 * Runs work that locks whole tables, in a transaction on each client, beside a running server. Requests queue behind a lock
 * that is only waited for, so it soon gives way, well before PostgreSQL would fail one of them as a deadlock, and tries again.
 */
export async function yielding(clients: readonly pg.ClientBase[], work: () => Promise<void>): Promise<void> {
  const all = (statement: string): Promise<unknown> => Promise.all(clients.map((client) => client.query(statement)));
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(SECOND / 2)) {
    try {
      await all("BEGIN; SET LOCAL lock_timeout = 200");
      await work();
      await all("COMMIT");
      return;
    } catch (error) {
      if (codeOf(error) !== LOCK_NOT_AVAILABLE) throw error;
      await all("ROLLBACK");
    }
  }
  throw new OperatorError(
    "A long transaction, such as an import or a backup, has held the database for five minutes. Try again after it.",
  );
}
