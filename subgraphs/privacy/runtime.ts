import type { Logger } from "pino";
import type { Prisma, PrismaClient } from "../../generated/prisma/privacy/client.ts";
import type { Tickets } from "../../platform/access/ticket.ts";
import type { KeyRing, SigningKey } from "../../platform/crypto/keys.ts";
import type { Sealer } from "../../platform/crypto/seal.ts";
import type { Vault } from "../../platform/crypto/vault.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import type { Outbound } from "../../platform/transport/outbound.ts";
import type { Subgraphs } from "../../platform/transport/subgraph.ts";

export interface PrivacySettings {
  /** The gateway's GraphQL URL. The demo's dialler simulator is on the same host. */
  gatewayUrl: string;
  userModelRefreshMinutes: number;
  walletHosts: string[];
}

/** What the privacy subgraph's domain code works with. */
export interface Runtime {
  db: PrismaClient;
  clock: Clock;
  settings: PrivacySettings;
  keys: KeyRing;
  vault: Vault;
  tickets: Tickets;
  /** Encrypts shoppers' ids in the audit log. */
  subjects: Sealer;
  /** Encrypts the token with which a dialler reports the result of a call. */
  diallerTokens: Sealer;
  /** Signs audit checkpoints, service agreements and requests to diallers. */
  signer: SigningKey;
  peers: Subgraphs;
  outbound: Outbound;
  /** The HTTP client for wallets' resources. It calls only the hosts in `walletHosts`. */
  walletOutbound: Outbound;
  log: Logger;
  /** Called after a change to a shopper's details, consent or wallet rules has committed. */
  profileListeners: ((runtime: Runtime, shopperId: string) => Promise<void>)[];
}

/**
 * To avoid deadlocks, transactions take locks in this order: policies, rate limit, campaign, worker, lease, choices.
 */
export type Transaction = Prisma.TransactionClient;
