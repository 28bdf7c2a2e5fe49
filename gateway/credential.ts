import type { Caller } from "../platform/access/caller.ts";
import type { Clock } from "../platform/runtime/clock.ts";

/** An authenticated token: its caller, and a way to learn when the token expires or is revoked. */
export class Credential {
  readonly caller: Caller;
  /** In milliseconds since 1970. */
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

  /** Whether something that lasts longer than a request, such as a socket, depends on the token. */
  get watched(): boolean {
    return this.#listeners.size > 0;
  }

  /** Calls `listener` once, when the token expires or is revoked. Returns a function that removes the listener. */
  onEnd(listener: () => void): () => void {
    if (this.#ended) listener();
    else this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /**
   * Call this before sending an event. The authenticator's periodic check would notice the expiry slightly too late.
   */
  endIfExpired(): void {
    if (this.expiresAt <= this.#clock().getTime()) this.end();
  }

  end(): void {
    this.#ended = true;
    for (const listener of this.#listeners) listener();
    this.#listeners.clear();
  }
}
