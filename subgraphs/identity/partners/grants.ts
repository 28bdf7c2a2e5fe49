import type { Grant } from "../../../generated/prisma/identity/client.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { type GrantClaims, readGrant } from "../../../platform/grants/grant.ts";
import { verifyChain } from "../../../platform/grants/verify-chain.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { readAuthority } from "./authority.ts";

/** A verified chain, without the root's own link, as rows for the `Grant` table. */
export interface PartnerChain {
  links: Grant[];
  last: Grant;
}

export async function verifyPartnerChain(runtime: Runtime, chain: readonly string[]): Promise<PartnerChain> {
  const now = runtime.clock();
  const [, ...partnerLinks] = await verifyChain(chain, (await readAuthority(runtime)).rootPublicKey, now);
  // Only the access controller's word on the organisation counts. Links below it act for the same one.
  const organizationId = partnerLinks[0]?.claims.org ?? "";
  const ids = partnerLinks.map((link) => link.id);
  const links = partnerLinks.map(({ id, jws }, depth) => ({
    id,
    jws,
    organizationId,
    lineage: ids.slice(0, depth + 1),
    seenAt: now,
    revokedAt: null,
  }));
  const last = links.at(-1);
  if (!last || !organizationId) throw new Refusal("GRANT_INVALID", "The chain does not reach a partner.", "chain");
  return { links, last };
}

/** Notes the links that the store has not seen before. Delegation is offline, so this is how it learns of them. */
export async function remember(db: Transaction, { links }: PartnerChain): Promise<void> {
  await db.grant.createMany({ data: links, skipDuplicates: true });
}

/** A grant and those above it, from the partner's own down, as they stand now. */
export async function lineageOf(db: Transaction, { lineage }: Grant): Promise<Grant[]> {
  const links = await db.grant.findMany({ where: { id: { in: lineage } } });
  return links.sort((a, b) => a.lineage.length - b.lineage.length);
}

export function claimsOf(grant: Grant): GrantClaims {
  const claims = readGrant(grant.jws);
  if (!claims) throw new Error(`The stored grant ${grant.id} cannot be read.`);
  return claims;
}
