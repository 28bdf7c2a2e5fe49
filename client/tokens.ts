import { signProof } from "../domain/grants/grant.ts";
import { ContractChain, GrantExchange } from "../generated/operations/client.ts";
import type { PrivateJwk } from "../platform/crypto/jwk.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { accepted, RefusedError } from "./errors.ts";
import { type Endpoint, request } from "./request.ts";

export interface Credentials {
  /** The server's GraphQL URL. */
  url: string;
  /** The grants from the root down to the one for `key`. Without it, the contract registered to the key is looked up. */
  chain?: readonly string[];
  key: PrivateJwk;
  /** Ends whatever is in progress. */
  signal?: AbortSignal;
  clock?: Clock;
}

/** The share of a token's life after which the next one is fetched. */
const RENEW_AFTER = 0.8;

/** The chain of the contract that is registered to a public key. */
export async function contractChain(endpoint: Endpoint, publicKey: string): Promise<string[]> {
  const chain = (await request(endpoint, ContractChain, { publicKey })).contractChain;
  if (!chain)
    throw new RefusedError({ code: "NOT_FOUND", message: `No contract is registered to the key ${publicKey}.` });
  return chain;
}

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
    const { key } = this.#credentials;
    const chain = this.#credentials.chain ?? (await contractChain(this.#credentials, key.x));
    const now = this.#clock();
    const input = { chain: [...chain], proof: await signProof(chain, key, now) };
    const { token } = accepted((await request(this.#credentials, GrantExchange, { input })).grantExchange);
    const lifetime = Date.parse(token.expiresAt) - now.getTime();
    this.#current = { value: token.value, renewAt: now.getTime() + lifetime * RENEW_AFTER };
    return token.value;
  }
}
