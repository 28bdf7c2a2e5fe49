import { signProof } from "../domain/grants/grant.ts";
import { ContractChain, GrantExchange } from "../generated/operations/client.ts";
import type { PrivateJwk } from "../platform/crypto/jwk.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { accepted, RefusedError } from "./errors.ts";
import { type Endpoint, request } from "./request.ts";

export interface Credentials {
  /** The server's GraphQL URL. */
  url: string;
  /**
   * The grant chain, from the root down to the grant for `key`. By default, that of the contract registered to the key.
   */
  chain?: readonly string[];
  key: PrivateJwk;
  /** Aborts all requests and subscriptions. */
  signal?: AbortSignal;
  clock?: Clock;
}

/** The fraction of a token's lifetime after which a new token is fetched. */
const RENEW_AFTER = 0.8;

/** The grant chain of the contract that is registered to a public key. */
export async function contractChain(endpoint: Endpoint, publicKey: string): Promise<string[]> {
  const grantChain = (await request(endpoint, ContractChain, { publicKey })).contractChain;
  if (!grantChain)
    throw new RefusedError({ code: "NOT_FOUND", message: `No contract is registered to the key ${publicKey}.` });
  return grantChain;
}

/** Exchanges a grant chain for bearer tokens, and renews the token before it expires. */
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

  /** Call this when the server has rejected the token. The next `get` fetches a new one. */
  forget(): void {
    this.#current = undefined;
  }

  async #exchange(): Promise<string> {
    const { key } = this.#credentials;
    const grantChain = this.#credentials.chain ?? (await contractChain(this.#credentials, key.x));
    const now = this.#clock();
    const input = { chain: [...grantChain], proof: await signProof(grantChain, key, now) };
    const { token } = accepted((await request(this.#credentials, GrantExchange, { input })).grantExchange);
    const lifetime = Date.parse(token.expiresAt) - now.getTime();
    this.#current = { value: token.value, renewAt: now.getTime() + lifetime * RENEW_AFTER };
    return token.value;
  }
}
