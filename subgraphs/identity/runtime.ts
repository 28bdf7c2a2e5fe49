import type { Logger } from "pino";
import type { Prisma, PrismaClient } from "../../generated/prisma/identity/client.ts";
import type { Audit } from "../../platform/access/audit.ts";
import type { Tickets } from "../../platform/access/ticket.ts";
import type { KeyRing } from "../../platform/crypto/keys.ts";
import type { Vault } from "../../platform/crypto/vault.ts";
import type { Sql } from "../../platform/database/sql.ts";
import type { EventLog } from "../../platform/events/log.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import type { Mailer } from "../../platform/transport/mail.ts";
import type { Provider, ProviderSettings } from "../../platform/transport/oidc-provider.ts";
import type { Outbound } from "../../platform/transport/outbound.ts";
import type { Subgraphs } from "../../platform/transport/subgraph.ts";

export interface IdentitySettings extends ProviderSettings {
  /** The base URL of the links in mails. */
  publicUrl: string;
  tokenMinutes: number;
  brandRefreshSeconds: number;
}

/** The dependencies of the identity subgraph's business code. */
export interface Runtime {
  db: PrismaClient;
  /** Prepared statements, for frequent reads. */
  sql: Sql;
  log: Logger;
  events: EventLog;
  clock: Clock;
  settings: IdentitySettings;
  keys: KeyRing;
  vault: Vault;
  tickets: Tickets;
  audit: Audit;
  peers: Subgraphs;
  outbound: Outbound;
  mailer?: Mailer;
  provider?: Provider;
}

export type Transaction = Prisma.TransactionClient;

/** A batched read that all requests share. */
export type Loader<Value, Key = string> = (runtime: Runtime, key: Key) => Promise<Value>;
