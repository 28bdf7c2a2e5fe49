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

/** What the store's domain code works with. */
export interface Runtime {
  db: PrismaClient;
  /** Prepared statements, for the reads and writes between a scan and its offer. */
  sql: Sql;
  telemetry: Telemetry;
  events: EventLog;
  clock: Clock;
  settings: StoreSettings;
  tickets: Tickets;
  pseudonyms: Sealer;
  offerWords: Sealer;
  keys: KeyRing;
  vault: Vault;
  peers: Subgraphs;
  outbound: Outbound;
  log: Logger;
}

/** Transactions take their locks in one order: a sale's key, idempotency key or rate limit, shopper, visit, proof, payment, hold or receipt, offers by id, allowances by key, stock by GTIN, advice queue. */
export type Transaction = Prisma.TransactionClient;

/** A batched read that all requests share. */
export type Loader<Value, Key = string> = (runtime: Runtime, key: Key) => Promise<Value>;
