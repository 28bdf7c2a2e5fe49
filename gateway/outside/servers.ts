import type { Logger } from "pino";
import { type GraphqlAnswer, parseGraphqlAnswer } from "../../platform/federation/answer.ts";
import type { OutsideAssertions } from "../../platform/federation/assertions.ts";
import { SECOND } from "../../platform/runtime/clock.ts";
import { CallFailed, type Outbound } from "../../platform/transport/outbound.ts";
import type { SubgraphRequest } from "../../platform/transport/subgraph.ts";
import type { GatewayContext } from "../context.ts";

export interface OutsideServerSettings {
  subgraphTimeoutSeconds: number;
  requestsAtOnce: number;
}

export interface OutsideServer {
  name: string;
  url: string;
  isRetailer: boolean;
}

const MAX_ANSWER_BYTES = 2 ** 20;

/** A request keeps its slot while it waits for a server. So slow servers may hold only these shares of the slots. */
const SHARE_OF_SLOTS = { oneServer: 1 / 5, allServers: 1 / 2 };

/** Makes a gateway's live calls to outside subgraphs. */
export class OutsideServers {
  readonly #outbound: Outbound;
  readonly #assertions: OutsideAssertions;
  readonly #settings: OutsideServerSettings;
  readonly #log: Logger;
  /** The number of requests that wait for each subgraph. */
  readonly #waiting = new Map<string, number>();
  readonly #failing = new Set<string>();

  constructor(outbound: Outbound, assertions: OutsideAssertions, settings: OutsideServerSettings, log: Logger) {
    this.#outbound = outbound;
    this.#assertions = assertions;
    this.#settings = settings;
    this.#log = log;
  }

  /**
   * Throws `CallFailed` unless the server gives a GraphQL answer in time. A partner's server gets the operation and
   * nothing else: no caller, address, request id or trace.
   */
  async call(server: OutsideServer, request: SubgraphRequest, from: GatewayContext): Promise<GraphqlAnswer> {
    const { name, url, isRetailer } = server;
    // An event holds no slot, and its subscription has a limit of its own.
    const release = from.isEvent ? undefined : this.#reserve(name);
    try {
      const headers = isRetailer ? await this.#assertions.headersFor(name, from.caller) : {};
      const limits = { deadline: this.#settings.subgraphTimeoutSeconds * SECOND, maxBytes: MAX_ANSWER_BYTES };
      const answer = parseGraphqlAnswer(await this.#outbound.post(url, JSON.stringify(request), headers, limits));
      this.#failing.delete(name);
      return answer;
    } catch (error) {
      // Of consecutive failures, only the first is logged.
      if (!this.#failing.has(name)) this.#log.warn({ err: error }, `a call to the outside subgraph ${name} failed`);
      this.#failing.add(name);
      throw error;
    } finally {
      release?.();
    }
  }

  #reserve(name: string): () => void {
    const { requestsAtOnce } = this.#settings;
    const own = this.#waiting.get(name) ?? 0;
    const all = [...this.#waiting.values()].reduce((sum, count) => sum + count, 0);
    // A server that nobody waits for is not the slow one, so it is still called when the others have used up the share.
    const isFull =
      own >= requestsAtOnce * SHARE_OF_SLOTS.oneServer ||
      (own > 0 && all >= requestsAtOnce * SHARE_OF_SLOTS.allServers);
    if (isFull) throw new CallFailed("Too many requests are waiting for it");
    this.#waiting.set(name, own + 1);
    return () => {
      const remaining = (this.#waiting.get(name) ?? 1) - 1;
      if (remaining > 0) this.#waiting.set(name, remaining);
      else this.#waiting.delete(name);
    };
  }
}
