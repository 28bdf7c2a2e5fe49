import type { PrismaClient } from "../../generated/prisma/manufacturer/client.ts";
import type { KeyRing } from "../../platform/crypto/keys.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import type { Outbound } from "../../platform/transport/outbound.ts";
import type { Subgraphs } from "../../platform/transport/subgraph.ts";

export interface ManufacturerSettings {
  /** The gateway's GraphQL URL, where agents connect like any partner. */
  gatewayUrl: string;
  brandRefreshSeconds: number;
}

/** What the manufacturer subgraph's domain code works with. */
export interface Runtime {
  db: PrismaClient;
  clock: Clock;
  settings: ManufacturerSettings;
  keys: KeyRing;
  peers: Subgraphs;
  outbound: Outbound;
}
