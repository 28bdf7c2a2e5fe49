import type { Logger } from "pino";
import type { Prisma, PrismaClient } from "../../generated/prisma/manufacturer/client.ts";
import type { Vault } from "../../platform/crypto/vault.ts";
import type { Sql } from "../../platform/database/sql.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import type { Outbound } from "../../platform/transport/outbound.ts";
import type { Subgraphs } from "../../platform/transport/subgraph.ts";

export interface ManufacturerSettings {
  /** The gateway's GraphQL URL. Brand agents connect to it like any other partner. */
  gatewayUrl: string;
  brandRefreshSeconds: number;
}

/** The dependencies of the manufacturer subgraph's business code. */
export interface Runtime {
  db: PrismaClient;
  /** Prepared statements, for frequent reads. */
  sql: Sql;
  log: Logger;
  clock: Clock;
  settings: ManufacturerSettings;
  vault: Vault;
  peers: Subgraphs;
  outbound: Outbound;
}

export type Transaction = Prisma.TransactionClient;

/** A batched read that all requests share. */
export type Loader<Value, Key = string> = (runtime: Runtime, key: Key) => Promise<Value>;
