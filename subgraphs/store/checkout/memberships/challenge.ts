import type { Challenge } from "../../../../domain/memberships/sd-jwt.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { signingKey } from "../../../../platform/crypto/keys.ts";
import { Sealer } from "../../../../platform/crypto/seal.ts";
import { randomSecret } from "../../../../platform/crypto/secrets.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { ownOpenVisit } from "../../shopping/visits/open-visit.ts";

const LIFETIME = 5 * MINUTE;

/** The same for all the chain's stores, and for no other chain. */
export function audienceOf({ keys }: Runtime): string {
  return `urn:aislewise:chain:${signingKey(keys, "chain").publicKey}`;
}

/** A nonce is its own end, sealed for one visit, so asking for one writes nothing. */
export async function challengeFor(runtime: Runtime, shopper: Caller, visitId: string): Promise<Challenge> {
  const visit = await ownOpenVisit(runtime.db, shopper, visitId, runtime.clock());
  const value = `${after(runtime.clock(), LIFETIME).getTime()} ${randomSecret()}`;
  return { nonce: sealerOf(runtime).seal(value, visit.id), audience: audienceOf(runtime) };
}

/** What a nonce of this visit holds, which is the same for all its spellings. Null for any other, or a stale one. */
export function openNonce(runtime: Runtime, visitId: string, nonce: string): string | null {
  const value = sealerOf(runtime).open(nonce, visitId);
  return value && Number.parseInt(value, 10) > runtime.clock().getTime() ? value : null;
}

const sealerOf = ({ keys }: Runtime): Sealer => new Sealer(keys, "membership challenge");
