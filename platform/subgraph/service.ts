import type { Logger } from "pino";
import type { KeyRing } from "../crypto/keys.ts";
import type { Vault } from "../crypto/vault.ts";
import type { Bus } from "../events/bus.ts";
import type { Clock } from "../runtime/clock.ts";
import type { Stoppable } from "../runtime/tasks.ts";
import type { Telemetry } from "../runtime/telemetry.ts";
import type { Mailer } from "../transport/mail.ts";
import type { Outbound } from "../transport/outbound.ts";
import type { RunningSubgraph, Subgraphs } from "../transport/subgraph.ts";

/** What every subgraph is started with. */
export interface SubgraphDependencies {
  databaseUrl: string;
  keys: KeyRing;
  vault: Vault;
  clock: Clock;
  log: Logger;
  /** The other subgraphs, wherever they run. */
  peers: Subgraphs;
  outbound: Outbound;
  mailer?: Mailer;
  bus: Bus;
  telemetry: Telemetry;
}

/** A subgraph that runs in this process. */
export interface LocalSubgraph extends RunningSubgraph {
  /** Jobs call other subgraphs, so they start after all subgraphs have started, and stop before any subgraph stops. */
  startJobs(): Stoppable[];
}
