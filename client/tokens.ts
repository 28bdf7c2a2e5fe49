import { GrantExchange } from "../generated/operations/client.ts";
import type { PrivateJwk } from "../platform/grants/keys.ts";
import { signProof } from "../platform/grants/proof.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { accepted } from "./errors.ts";
import { request } from "./request.ts";

export interface Credentials {
  /** The server's GraphQL URL. */
  url: string;
  /** The grants from the root down to the one for `key`. */
  chain: readonly string[];
  key: PrivateJwk;
  /** Ends whatever is in progress. */
  signal?: AbortSignal;
  clock?: Clock;
}

/** The share of a token's life after which the next one is fetched. */
const RENEW_AFTER = 0.8;

/** Trades a grant chain for bearer tokens, and has a fresh one at hand. */
export class TokenSource {
  readonly #credentials: Credentials;
  readonly #clock: Clock;
  #current: { value: string; renewAt: number } | undefined;
  #renewal: Promise<string> | undefined;

  constructor(credentials: Credentials) {
    this.#credentials = credentials;
    this.#clock = credentials.clock ?? (() => new Date());
  }

  async get(): Promise<string> {
    if (this.#current && this.#clock().getTime() < this.#current.renewAt) return this.#current.value;
    this.#renewal ??= this.#exchange().finally(() => (this.#renewal = undefined));
    return this.#renewal;
  }

  /** Call when the server has turned the token down. */
  forget(): void {
    this.#current = undefined;
  }

  async #exchange(): Promise<string> {
    const { chain, key } = this.#credentials;
    const now = this.#clock();
    const input = { chain: [...chain], proof: await signProof(chain, key, now) };
    const { token } = accepted((await request(this.#credentials, GrantExchange, { input })).grantExchange);
    const lifetime = Date.parse(token.expiresAt) - now.getTime();
    this.#current = { value: token.value, renewAt: now.getTime() + lifetime * RENEW_AFTER };
    return token.value;
  }
}
