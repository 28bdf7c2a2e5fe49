import type { Logger } from "pino";
import { BearerOf, Revocations } from "../generated/operations/gateway.ts";
import { ANONYMOUS, callerSchema } from "../platform/access/caller.ts";
import { Denial } from "../platform/errors/denial.ts";
import { type Clock, SECOND } from "../platform/runtime/clock.ts";
import { repeat, StopList, type Stoppable } from "../platform/runtime/tasks.ts";
import { ask } from "../platform/transport/ask.ts";
import type { Subgraph } from "../platform/transport/subgraph.ts";
import { Credential } from "./credential.ts";
import { follow } from "./follow.ts";

/**
 * Above this many cached tokens, those that no socket or stream is using are dropped, and looked up again on next use.
 */
const MAX_CACHED_TOKENS = 100_000;

/**
 * Turns a bearer token into a caller. It asks the identity subgraph once for each token, and caches the answer. That is
 * safe because it subscribes to that subgraph's revocations, and bypasses the cache while that subscription is down.
 */
export class Authenticator implements Stoppable {
  readonly #identity: Subgraph;
  readonly #clock: Clock;
  readonly #tasks = new StopList();
  readonly #cache = new Map<string, Credential>();
  /** The cached tokens that depend on each session, account, till, contract and grant. */
  readonly #tokensByRevocableId = new Map<string, Set<string>>();
  /** Each look-up in progress has a set here, which collects the ids revoked since the look-up began. */
  readonly #revokedMeanwhile = new Set<Set<string>>();
  #isFollowingRevocations = false;

  constructor(identity: Subgraph, clock: Clock, log: Logger) {
    this.#identity = identity;
    this.#clock = clock;
    this.#tasks.add(repeat("Following revocations", 250, log, (signal) => this.#followRevocations(signal)));
    this.#tasks.add(repeat("Ending expired tokens", SECOND / 2, log, async () => this.#sweep()));
  }

  /** Takes the value of an `Authorization` header. No value means an anonymous caller. An invalid value is denied. */
  async authenticate(authorization: unknown): Promise<Credential> {
    if (!authorization) return new Credential(ANONYMOUS, Number.POSITIVE_INFINITY, [], this.#clock);
    // The pattern takes the token out of "Bearer TOKEN".
    const token = typeof authorization === "string" && /^Bearer +([\w.~+/=-]{1,200}) *$/i.exec(authorization)?.[1];
    const cached = token && this.#isFollowingRevocations && this.#cache.get(token);
    const credential = cached || (token && (await this.#lookUp(token)));
    if (!credential || credential.expiresAt <= this.#clock().getTime()) {
      throw new Denial("UNAUTHENTICATED", "The bearer token is unknown, has expired or was revoked.");
    }
    return credential;
  }

  stop(): Promise<void> {
    return this.#tasks.stop();
  }

  async #lookUp(token: string): Promise<Credential | null> {
    const revoked = new Set<string>();
    this.#revokedMeanwhile.add(revoked);
    const { bearer } = await ask(this.#identity, BearerOf, { token }).finally(() =>
      this.#revokedMeanwhile.delete(revoked),
    );
    if (!bearer) {
      this.#endToken(token);
      return null;
    }
    // The identity subgraph may have read the token just before the revocation committed, so ask again.
    if (bearer.revocableBy.some((id) => revoked.has(id))) return this.#lookUp(token);

    const caller = callerSchema.parse(JSON.parse(bearer.caller));
    const cached = this.#cache.get(token);
    if (cached && JSON.stringify(cached.caller) === JSON.stringify(caller)) return cached;
    this.#endToken(token);
    const credential = new Credential(caller, Date.parse(bearer.expiresAt), bearer.revocableBy, this.#clock);
    this.#cache.set(token, credential);
    for (const id of credential.revocableBy)
      this.#tokensByRevocableId.set(id, (this.#tokensByRevocableId.get(id) ?? new Set()).add(token));
    return credential;
  }

  #endToken(token: string): void {
    const credential = this.#cache.get(token);
    if (!credential) return;
    this.#cache.delete(token);
    for (const id of credential.revocableBy) {
      const tokens = this.#tokensByRevocableId.get(id);
      if (tokens?.delete(token) && tokens.size === 0) this.#tokensByRevocableId.delete(id);
    }
    credential.end();
  }

  #sweep(): void {
    const now = this.#clock().getTime();
    for (const [token, { expiresAt, watched }] of this.#cache) {
      if (expiresAt <= now || (this.#cache.size > MAX_CACHED_TOKENS && !watched)) this.#endToken(token);
    }
  }

  async #followRevocations(signal: AbortSignal): Promise<void> {
    await follow(this.#identity, Revocations, signal, async (events) => {
      // Revocations may have been missed while the subscription was down, so every token must be looked up again.
      for (const [token, { watched }] of [...this.#cache]) {
        if (watched) await this.#lookUp(token);
        else this.#endToken(token);
      }
      this.#isFollowingRevocations = true;
      try {
        for await (const { data } of events) this.#revoke(String(data?.revocations));
      } finally {
        this.#isFollowingRevocations = false;
      }
    });
  }

  #revoke(id: string): void {
    for (const revoked of this.#revokedMeanwhile) revoked.add(id);
    for (const token of this.#tokensByRevocableId.get(id) ?? []) this.#endToken(token);
  }
}
