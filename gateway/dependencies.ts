import type { Logger } from "pino";
import type { Telemetry } from "../platform/runtime/telemetry.ts";
import type { Authenticator } from "./authenticator.ts";
import type { CurrentEngine } from "./current-engine.ts";
import type { Executor } from "./executor.ts";
import type { Traffic } from "./limits/traffic.ts";
import type { PersistedQueries } from "./persisted/queries.ts";

/** What the HTTP, WebSocket and till transports share. */
export interface TransportDependencies {
  engine: CurrentEngine;
  executor: Executor;
  authenticator: Authenticator;
  traffic: Traffic;
  persistedQueries: PersistedQueries;
  telemetry: Telemetry;
  log: Logger;
  /** How long a subscriber may go without reading, and how long a request body may take to arrive. */
  stallSeconds: number;
}
