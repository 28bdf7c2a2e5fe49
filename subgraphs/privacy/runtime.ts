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
  /** The gateway's GraphQL URL, beside which a demo has its dialler simulator. */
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
  /** Hides shoppers' ids in the audit log. */
  subjects: Sealer;
  diallerTokens: Sealer;
  signer: SigningKey;
  peers: Subgraphs;
  outbound: Outbound;
  /** Reaches only the hosts that wallets may call. */
  walletOutbound: Outbound;
  log: Logger;
  /** Called after a change to a shopper's details, consent or wallet rules has committed. */
  profileListeners: ((runtime: Runtime, shopperId: string) => Promise<void>)[];
}

/** Transactions take their locks in one order: policies, rate limit, campaign, worker, lease, choices. */
export type Transaction = Prisma.TransactionClient;
