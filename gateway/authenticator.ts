import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import { BearerOf, Revocations } from "../generated/operations/gateway.ts";
import { ANONYMOUS, callerSchema, SERVICE } from "../platform/access/caller.ts";
import { Denial } from "../platform/errors/denial.ts";
import { type Clock, SECOND } from "../platform/runtime/clock.ts";
import { repeat, StopList, type Stoppable } from "../platform/runtime/tasks.ts";
import { ask } from "../platform/transport/ask.ts";
import type { Subgraph } from "../platform/transport/subgraph.ts";
import { Credential } from "./credential.ts";

/** Past this many, the tokens that no socket is using are forgotten, and looked up again when next they come. */
const MAX_REMEMBERED = 100_000;

/**
 * Turns a bearer token into a caller. It asks the identity subgraph once for each token, and may remember the answer
 * because it follows that subgraph's revocations.
 */
export class Authenticator implements Stoppable {
  readonly #identity: Subgraph;
  readonly #clock: Clock;
  readonly #tasks = new StopList();
  readonly #known = new Map<string, Credential>();
  /** The known tokens that rest on each session, account, till and grant. */
  readonly #tokensOf = new Map<string, Set<string>>();
  /** One set for each look-up in progress, of what has been revoked since it began. */
  readonly #revokedMeanwhile = new Set<Set<string>>();
  #following = false;

  constructor(identity: Subgraph, clock: Clock, log: Logger) {
    this.#identity = identity;
    this.#clock = clock;
    this.#tasks.add(repeat("Following revocations", 250, log, (signal) => this.#followRevocations(signal)));
    this.#tasks.add(repeat("Ending expired tokens", SECOND / 2, log, async () => this.#sweep()));
  }

  /** Takes an `Authorization` value. None is an anonymous caller; a bad one is denied. */
  async authenticate(authorization: unknown): Promise<Credential> {
    if (!authorization) return new Credential(ANONYMOUS, Number.POSITIVE_INFINITY, [], this.#clock);
    const token = typeof authorization === "string" && /^Bearer +([\w.~+/=-]{1,200}) *$/i.exec(authorization)?.[1];
    const credential = token && ((this.#following && this.#known.get(token)) || (await this.#lookUp(token)));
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
      this.#end(token);
      return null;
    }
    // The answer may have been read just before the revocation committed.
    if (bearer.revocableBy.some((id) => revoked.has(id))) return this.#lookUp(token);

    const caller = callerSchema.parse(JSON.parse(bearer.caller));
    const known = this.#known.get(token);
    if (known && JSON.stringify(known.caller) === JSON.stringify(caller)) return known;
    this.#end(token);
    const credential = new Credential(caller, Date.parse(bearer.expiresAt), bearer.revocableBy, this.#clock);
    this.#known.set(token, credential);
    for (const id of credential.revocableBy) this.#tokensOf.set(id, (this.#tokensOf.get(id) ?? new Set()).add(token));
    return credential;
  }

  #end(token: string): void {
    const credential = this.#known.get(token);
    if (!credential) return;
    this.#known.delete(token);
    for (const id of credential.revocableBy) {
      const tokens = this.#tokensOf.get(id);
      if (tokens?.delete(token) && tokens.size === 0) this.#tokensOf.delete(id);
    }
    credential.end();
  }

  #sweep(): void {
    const now = this.#clock().getTime();
    for (const [token, { expiresAt, watched }] of this.#known) {
      if (expiresAt <= now || (this.#known.size > MAX_REMEMBERED && !watched)) this.#end(token);
    }
  }

  async #followRevocations(signal: AbortSignal): Promise<void> {
    const outcome = await this.#identity.subscribe(
      { query: Revocations.text },
      { caller: SERVICE, requestId: randomUUID() },
    );
    if ("errors" in outcome) throw new Error(outcome.errors[0]?.message);
    const hangUp = (): void => void outcome.events.return();
    signal.addEventListener("abort", hangUp);
    try {
      if (signal.aborted) return;
      // Whatever was revoked while nobody was listening shows when each token is looked up again.
      for (const [token, { watched }] of [...this.#known]) watched ? await this.#lookUp(token) : this.#end(token);
      this.#following = true;
      for await (const { data } of outcome.events) this.#revoke(String(data?.revocations));
    } finally {
      this.#following = false;
      signal.removeEventListener("abort", hangUp);
      hangUp();
    }
  }

  #revoke(id: string): void {
    for (const revoked of this.#revokedMeanwhile) revoked.add(id);
    for (const token of this.#tokensOf.get(id) ?? []) this.#end(token);
  }
}
