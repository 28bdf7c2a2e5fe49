import type { PrismaClient } from "../../generated/prisma/privacy/client.ts";
import type { Tickets } from "../../platform/access/ticket.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import type { Subgraphs } from "../../platform/transport/subgraph.ts";

/** What the privacy subgraph's domain code works with. */
export interface Runtime {
  db: PrismaClient;
  clock: Clock;
  tickets: Tickets;
  peers: Subgraphs;
}
