import type { Logger } from "pino";
import type { Prisma, PrismaClient } from "../../generated/prisma/store/client.ts";
import type { Tickets } from "../../platform/access/ticket.ts";
import type { KeyRing } from "../../platform/crypto/keys.ts";
import type { Sealer } from "../../platform/crypto/seal.ts";
import type { EventLog } from "../../platform/events/log.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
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
  events: EventLog;
  clock: Clock;
  settings: StoreSettings;
  tickets: Tickets;
  pseudonyms: Sealer;
  keys: KeyRing;
  peers: Subgraphs;
  outbound: Outbound;
  log: Logger;
}

/** Transactions take their locks in one order: idempotency key or rate limit, shopper, visit, proof, payment, hold or receipt, offers by id, allowances by key, stock by GTIN, advice queue. */
export type Transaction = Prisma.TransactionClient;
