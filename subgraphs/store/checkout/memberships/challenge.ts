// The challenge that a phone signs when it presents a membership proof. It ties the proof to one retailer and one
// visit.

import type { Challenge } from "../../../../domain/memberships/sd-jwt.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { signingKey } from "../../../../platform/crypto/keys.ts";
import { Sealer } from "../../../../platform/crypto/seal.ts";
import { randomSecret } from "../../../../platform/crypto/secrets.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { requireOwnOpenVisit } from "../../shopping/visits/open-visit.ts";

const LIFETIME = 5 * MINUTE;

/** The same for all of the retailer's stores, and different for every other retailer. */
export function audienceOf({ keys }: Runtime): string {
  return `urn:aislewise:chain:${signingKey(keys, "chain").publicKey}`;
}

/** The nonce contains its own expiry time, encrypted for this visit. So nothing needs to be stored. */
export async function challengeFor(runtime: Runtime, shopper: Caller, visitId: string): Promise<Challenge> {
  const visit = await requireOwnOpenVisit(runtime.db, shopper, visitId, runtime.clock());
  const value = `${after(runtime.clock(), LIFETIME).getTime()} ${randomSecret()}`;
  return { nonce: sealerOf(runtime).seal(value, visit.id), audience: audienceOf(runtime) };
}

/**
 * Decrypts a nonce. The result identifies the nonce, even if its text can be encoded in several ways. Null if the nonce
 * has expired, or was not made for this visit.
 */
export function openNonce(runtime: Runtime, visitId: string, nonce: string): string | null {
  const value = sealerOf(runtime).open(nonce, visitId);
  return value && Number.parseInt(value, 10) > runtime.clock().getTime() ? value : null;
}

const sealerOf = ({ keys }: Runtime): Sealer => new Sealer(keys, "membership challenge");
