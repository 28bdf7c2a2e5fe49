import type { Caller } from "../platform/access/caller.ts";
import type { Clock } from "../platform/runtime/clock.ts";

/** One token, and who holds it. */
export class Credential {
  readonly caller: Caller;
  readonly expiresAt: number;
  readonly revocableBy: readonly string[];
  readonly #listeners = new Set<() => void>();
  readonly #clock: Clock;
  #ended = false;

  constructor(caller: Caller, expiresAt: number, revocableBy: readonly string[], clock: Clock) {
    this.#clock = clock;
    this.caller = caller;
    this.expiresAt = expiresAt;
    this.revocableBy = revocableBy;
  }

  /** Whether something that outlasts a request, such as a socket, depends on it. */
  get watched(): boolean {
    return this.#listeners.size > 0;
  }

  /** Calls `listener` once, when the token expires or is revoked. Returns the way to stop listening. */
  onEnd(listener: () => void): () => void {
    if (this.#ended) listener();
    else this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Call before sending an event. The sweep would notice the expiry only a moment later. */
  endIfExpired(): void {
    if (this.expiresAt <= this.#clock().getTime()) this.end();
  }

  end(): void {
    this.#ended = true;
    for (const listener of this.#listeners) listener();
    this.#listeners.clear();
  }
}
