import type { Logger } from "pino";
import type { Prisma, PrismaClient } from "../../generated/prisma/store/client.ts";
import type { Tickets } from "../../platform/access/ticket.ts";
import type { KeyRing } from "../../platform/crypto/keys.ts";
import type { Sealer } from "../../platform/crypto/seal.ts";
import type { Vault } from "../../platform/crypto/vault.ts";
import type { Sql } from "../../platform/database/sql.ts";
import type { EventLog } from "../../platform/events/log.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import type { Telemetry } from "../../platform/runtime/telemetry.ts";
import type { Outbound } from "../../platform/transport/outbound.ts";
import type { Subgraphs } from "../../platform/transport/subgraph.ts";

export interface StoreSettings {
  visitTimeoutMinutes: number;
  pseudonymMinutes: number;
  scansPerMinute: number;
  partnerRequestsPerMinute: number;
  eventRetentionDays: number;
  visitRetentionDays: number;
  issuerHosts: string[];
  bankUrl?: string;
  bankKey?: string;
  bankPayee?: string;
}

/** The database, services and settings that the store's business code is given. */
export interface Runtime {
  db: PrismaClient;
  /** Prepared statements, for the reads and writes between a scan and its offer. */
  sql: Sql;
  telemetry: Telemetry;
  events: EventLog;
  clock: Clock;
  settings: StoreSettings;
  /** Issues the tickets with which a caller asks the privacy gate about a shopper. */
  tickets: Tickets;
  /** Encrypts an intent's id into a pseudonym. See shopping/intents/pseudonyms.ts. */
  pseudonyms: Sealer;
  /** Encrypts the publisher's copy of an offer's title and reason. See shopping/offers/words.ts. */
  offerWords: Sealer;
  keys: KeyRing;
  vault: Vault;
  /** The other subgraphs. */
  peers: Subgraphs;
  outbound: Outbound;
  log: Logger;
}

/**
 * To avoid deadlocks, every transaction takes its locks in this order:
 * 1. a sale's key
 * 2. an idempotency key or a rate limit
 * 3. the shopper
 * 4. the visit
 * 5. the membership proof
 * 6. the payment
 * 7. the hold or the receipt
 * 8. offers, by id
 * 9. allowances, by key
 * 10. stock, by GTIN
 * 11. the advice queue
 */
export type Transaction = Prisma.TransactionClient;

/** A read that is batched with the same reads of other requests. */
export type Loader<Value, Key = string> = (runtime: Runtime, key: Key) => Promise<Value>;
