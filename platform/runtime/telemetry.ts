import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Stoppable } from "./tasks.ts";

const BUCKETS_IN_SECONDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

interface Span {
  /** The W3C `traceparent` value to pass to child spans. */
  traceparent: string;
  end(errorCode?: string): void;
}

export type Tracer = Stoppable & { start(name: string, requestId: string, parent?: string): Span };

/** One process's metrics, and its traces if those are configured. No label or attribute holds anything personal. */
export class Telemetry {
  readonly registry = new Registry();
  readonly tracer: Tracer | undefined;
  readonly scanToOffer = new Histogram({
    name: "aislewise_scan_to_offer_seconds",
    help: "From a scan until a published offer has committed",
    buckets: BUCKETS_IN_SECONDS,
    registers: [this.registry],
  });
  readonly requests = new Histogram({
    name: "aislewise_request_seconds",
    help: "The time of a query, a mutation or an event in the gateway",
    buckets: BUCKETS_IN_SECONDS,
    registers: [this.registry],
  });
  readonly refusals = new Counter({
    name: "aislewise_refusals_total",
    help: "Refusals and faults, by their code",
    labelNames: ["code"],
    registers: [this.registry],
  });

  constructor(tracer?: Tracer) {
    this.tracer = tracer;
  }

  /** Adds Node.js's own metrics, whose timers last as long as the process. */
  watchProcess(): void {
    collectDefaultMetrics({ register: this.registry });
  }

  /** Adds a gauge. `read` is called whenever the metrics are collected. If its promise rejects, the value is NaN. */
  gauge(name: string, help: string, read: () => number | Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name: `aislewise_${name}`,
      help,
      registers: [this.registry],
      collect: async () => gauge.set(await Promise.resolve(read()).catch(() => Number.NaN)),
    });
  }
}
