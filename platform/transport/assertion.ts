import type { KeyObject } from "node:crypto";
import { jwtVerify, SignJWT } from "jose";
import { LRUCache } from "lru-cache";
import { type Caller, callerSchema } from "../access/caller.ts";
import type { KeyRing } from "../crypto/keys.ts";
import { epochSeconds, SECOND } from "../runtime/clock.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";

const TYPE = "aislewise-caller+jwt";
const LIFETIME_SECONDS = 60;

/**
 * Signs and verifies assertions. An assertion is a short-lived JWT that says who is calling. It replaces the caller's
 * own token between processes. Each subgraph has its own key, so an assertion for one subgraph is useless at another.
 */
export class Assertions {
  readonly #audience: SubgraphName;
  readonly #key: KeyObject;
  readonly #signed = new LRUCache<Caller, Promise<string>>({ max: 10_000, ttl: (LIFETIME_SECONDS / 2) * SECOND });
  readonly #verified = new LRUCache<string, { caller: Caller; exp: number }>({ max: 10_000 });

  constructor(audience: SubgraphName, keys: KeyRing) {
    this.#audience = audience;
    this.#key = keys(`assertion/${audience}`);
  }

  sign(caller: Caller): Promise<string> {
    let assertion = this.#signed.get(caller);
    if (!assertion) {
      assertion = new SignJWT({ caller, aud: this.#audience, exp: epochSeconds(new Date()) + LIFETIME_SECONDS })
        .setProtectedHeader({ alg: "HS256", typ: TYPE })
        .sign(this.#key);
      this.#signed.set(caller, assertion);
    }
    return assertion;
  }

  /** Returns the caller, or null if the assertion is invalid, has expired or is for another subgraph. */
  async verify(assertion: string): Promise<Caller | null> {
    const cached = this.#verified.get(assertion);
    if (cached) return cached.exp > epochSeconds(new Date()) ? cached.caller : null;
    try {
      const options = { algorithms: ["HS256"], typ: TYPE, audience: this.#audience, requiredClaims: ["exp"] };
      const { payload } = await jwtVerify(assertion, this.#key, options);
      const caller = callerSchema.parse(payload.caller);
      this.#verified.set(assertion, { caller, exp: payload.exp ?? 0 });
      return caller;
    } catch {
      return null;
    }
  }
}
