import { LRUCache } from "lru-cache";
import { MINUTE } from "../../platform/runtime/clock.ts";
import type { Telemetry } from "../../platform/runtime/telemetry.ts";
import type { RequestContext } from "../../platform/transport/subgraph.ts";
import { Rejection } from "./rejection.ts";

export interface TrafficSettings {
  requestsPerMinute: number;
  requestsAtOnce: number;
  socketsPerCaller: number;
  subscriptionsPerCaller: number;
}

/** The most requests from one address whose bodies may still be arriving. */
const MAX_UNFINISHED_BODIES = 100;

type Client = Pick<RequestContext, "caller" | "address">;

/** All grant holders under one contract share its limits, because a partner can create any number of holders. */
const keyOf = ({ caller, address }: Client): string => caller.hops[0]?.account ?? (caller.id || `at ${address}`);

/**
 * Counts this gateway's requests, sockets and subscriptions, and enforces their limits. Each method that reserves
 * something returns a function that releases it.
 */
export class Traffic {
  readonly #settings: TrafficSettings;
  /** For each caller, the time at which their rate limit allowance will be full again. */
  readonly #fullAt = new LRUCache<string, number>({ max: 100_000 });
  readonly #unfinishedBodies = new Map<string, number>();
  readonly #open = { sockets: new Map<string, number>(), subscriptions: new Map<string, number>() };
  #requests = 0;

  constructor(settings: TrafficSettings, telemetry: Telemetry) {
    this.#settings = settings;
    telemetry.gauge(
      "requests_in_progress",
      "Queries and mutations that the gateway is working on",
      () => this.#requests,
    );
    for (const [what, counts] of Object.entries(this.#open))
      telemetry.gauge(`${what}_open`, `The gateway's ${what}`, () => [...counts.values()].reduce((a, b) => a + b, 0));
  }

  /** Reserves a request slot. Call it before reading the body, so that memory stays bounded under any load. */
  reserveRequestSlot(): () => void {
    const { requestsAtOnce } = this.#settings;
    if (this.#requests >= requestsAtOnce)
      throw new Rejection(
        "OVERLOADED",
        `The server is at its limit of ${requestsAtOnce} requests at once. Nothing was done: try again shortly.`,
      );
    this.#requests += 1;
    return onlyOnce(() => (this.#requests -= 1));
  }

  /** Applies the limit on requests per minute. Each request moves `fullAt` later, by at most a minute from now. */
  countRequest(client: Client): void {
    const key = keyOf(client);
    const now = performance.now();
    const { requestsPerMinute } = this.#settings;
    const fullAt = Math.max(this.#fullAt.get(key) ?? 0, now) + MINUTE / requestsPerMinute;
    if (fullAt > now + MINUTE + 1e-6)
      throw new Rejection(
        "RATE_LIMITED",
        `Too many requests: the limit is ${requestsPerMinute} a minute. Wait and try again.`,
      );
    this.#fullAt.set(key, fullAt);
  }

  reserve(what: "sockets" | "subscriptions", client: Client): () => void {
    const key = keyOf(client);
    const counts = this.#open[what];
    const limit = this.#settings[`${what}PerCaller`];
    if ((counts.get(key) ?? 0) >= limit)
      throw new Rejection("LIMIT_EXCEEDED", `A caller may have ${limit} ${what} open.`);
    return increment(counts, key);
  }

  /** Stops one address from taking every request slot with requests whose bodies never arrive. */
  awaitBody(address: string): () => void {
    if ((this.#unfinishedBodies.get(address) ?? 0) >= MAX_UNFINISHED_BODIES)
      throw new Rejection(
        "OVERLOADED",
        `An address may have ${MAX_UNFINISHED_BODIES} requests that are still being sent.`,
      );
    return increment(this.#unfinishedBodies, address);
  }
}

/** Adds one to a count, and returns a function that subtracts it again. */
function increment(counts: Map<string, number>, key: string): () => void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
  return onlyOnce(() => {
    const remaining = (counts.get(key) ?? 1) - 1;
    return remaining > 0 ? counts.set(key, remaining) : counts.delete(key);
  });
}

function onlyOnce(work: () => unknown): () => void {
  let isDone = false;
  return () => {
    if (!isDone) work();
    isDone = true;
  };
}
