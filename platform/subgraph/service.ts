import type { Logger } from "pino";
import type { Caller } from "../access/caller.ts";
import type { KeyRing } from "../crypto/keys.ts";
import type { Vault } from "../crypto/vault.ts";
import type { Bus } from "../events/bus.ts";
import type { Clock } from "../runtime/clock.ts";
import type { Stoppable } from "../runtime/tasks.ts";
import type { Telemetry } from "../runtime/telemetry.ts";
import type { Mailer } from "../transport/mail.ts";
import type { Outbound } from "../transport/outbound.ts";
import type { Subgraph, Subgraphs } from "../transport/subgraph.ts";

/** What every subgraph is started with. */
export interface Surroundings {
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

export type RunningSubgraph = Subgraph & Stoppable;

/** A subgraph that runs in this process. */
export interface LocalSubgraph extends RunningSubgraph {
  /** Jobs call other subgraphs, so they start after all subgraphs have started, and stop before any subgraph stops. */
  startJobs(): Stoppable[];
}

/** What a resolver knows of the request that it serves. */
export interface RequestContext {
  caller: Caller;
  requestId: string;
  traceparent?: string;
  /** The client's network address, when the gateway passes it on. */
  address?: string;
  /** The supplied application that the client says it is, such as `agent`. */
  app?: string;
}
