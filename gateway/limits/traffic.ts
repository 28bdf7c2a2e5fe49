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

const MAX_UNFINISHED = 100;

type Client = Pick<RequestContext, "caller" | "address">;

/** A partner's holders share their contract's allowance, as it can make any number of them. */
const keyOf = ({ caller, address }: Client): string => caller.hops[0]?.account ?? (caller.id || `at ${address}`);

/** What this gateway has in hand, and for whom. Each method that takes something returns the way to give it back. */
export class Traffic {
  readonly #settings: TrafficSettings;
  readonly #fullAt = new LRUCache<string, number>({ max: 100_000 });
  readonly #awaited = new Map<string, number>();
  readonly #held = { sockets: new Map<string, number>(), subscriptions: new Map<string, number>() };
  #requests = 0;

  constructor(settings: TrafficSettings, telemetry: Telemetry) {
    this.#settings = settings;
    telemetry.gauge(
      "requests_in_progress",
      "Queries and mutations that the gateway is working on",
      () => this.#requests,
    );
    for (const [what, held] of Object.entries(this.#held))
      telemetry.gauge(`${what}_open`, `The gateway's ${what}`, () => [...held.values()].reduce((a, b) => a + b, 0));
  }

  /** It comes before a body is read, so that memory is bounded however many arrive. */
  takeRequest(): () => void {
    const { requestsAtOnce } = this.#settings;
    if (this.#requests >= requestsAtOnce)
      throw new Rejection(
        "OVERLOADED",
        `The server is at its limit of ${requestsAtOnce} requests at once. Nothing was done: try again shortly.`,
      );
    this.#requests += 1;
    return once(() => (this.#requests -= 1));
  }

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

  hold(what: "sockets" | "subscriptions", client: Client): () => void {
    const key = keyOf(client);
    const held = this.#held[what];
    const limit = this.#settings[`${what}PerCaller`];
    if ((held.get(key) ?? 0) >= limit)
      throw new Rejection("LIMIT_EXCEEDED", `A caller may have ${limit} ${what} open.`);
    return take(held, key);
  }

  /** Keeps one address from taking every place with requests whose bodies never come. */
  awaitBody(address: string): () => void {
    if ((this.#awaited.get(address) ?? 0) >= MAX_UNFINISHED)
      throw new Rejection("OVERLOADED", `An address may have ${MAX_UNFINISHED} requests that are still being sent.`);
    return take(this.#awaited, address);
  }
}

function take(held: Map<string, number>, key: string): () => void {
  held.set(key, (held.get(key) ?? 0) + 1);
  return once(() => {
    const left = (held.get(key) ?? 1) - 1;
    return left > 0 ? held.set(key, left) : held.delete(key);
  });
}

function once(work: () => unknown): () => void {
  let isDone = false;
  return () => {
    if (!isDone) work();
    isDone = true;
  };
}
