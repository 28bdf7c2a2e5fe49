import type { KeyObject } from "node:crypto";
import { SignJWT } from "jose";
import { LRUCache } from "lru-cache";
import type { Caller } from "../access/caller.ts";
import { jwkOf, type PublicJwk } from "../crypto/jwk.ts";
import { thumbprint } from "../crypto/key-pairs.ts";
import { type KeyRing, signingKey } from "../crypto/keys.ts";
import { epochSeconds, SECOND } from "../runtime/clock.ts";

const TYPE = "aislewise-assertion+jwt";
const LIFETIME_SECONDS = 60;

/**
 * Signs the assertions that tell one of the retailer's own subgraphs who is calling. The subgraph checks them against the
 * public keys, so it needs no secret. An assertion is not a bearer token of the API, and opens nothing there.
 */
export class OutsideAssertions {
  /** The JWK Set that the gateway publishes. */
  readonly keySet: { keys: (PublicJwk & { kid: string; alg: string; use: string })[] };
  readonly #privateKey: KeyObject;
  readonly #keyId: string;
  readonly #signed = new LRUCache<string, Promise<string>>({ max: 10_000, ttl: (LIFETIME_SECONDS / 2) * SECOND });

  constructor(keys: KeyRing) {
    const { privateKey, publicKey } = signingKey(keys, "outside subgraph assertion");
    this.#privateKey = privateKey;
    this.#keyId = thumbprint(publicKey);
    this.keySet = { keys: [{ ...jwkOf(publicKey), kid: this.#keyId, alg: "EdDSA", use: "sig" }] };
  }

  /** The headers for a call to the named subgraph. */
  async headersFor(subgraphName: string, caller: Caller): Promise<Record<string, string>> {
    const claims = { aud: subgraphName, ...claimsOf(caller) };
    const cacheKey = JSON.stringify(claims);
    let assertion = this.#signed.get(cacheKey);
    if (!assertion) {
      const now = epochSeconds(new Date());
      assertion = new SignJWT({ ...claims, iat: now, exp: now + LIFETIME_SECONDS })
        .setProtectedHeader({ alg: "EdDSA", typ: TYPE, kid: this.#keyId })
        .sign(this.#privateKey);
      this.#signed.set(cacheKey, assertion);
    }
    return { authorization: `Bearer ${await assertion}` };
  }
}

function claimsOf({ kind, id, rights, organizationId, limits, guest }: Caller): object {
  return {
    sub: id || undefined,
    kind,
    rights: rights.filter((right) => right !== "INTERNAL"),
    organizationId: organizationId ?? undefined,
    storeId: kind === "STAFF" || kind === "TILL" ? limits[0]?.stores?.[0] : undefined,
    guest,
  };
}
