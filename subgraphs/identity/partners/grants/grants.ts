import { type GrantClaims, readGrant } from "../../../../domain/grants/grant.ts";
import { holderId, verifyChain } from "../../../../domain/grants/verify-chain.ts";
import type { Contract, Grant } from "../../../../generated/prisma/identity/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { epochSeconds } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { rootKeyFor } from "../contracts/authority.ts";
import { termsOf } from "../contracts/terms.ts";

/** A verified chain, without the root's own link, as rows for the `Grant` table. */
export interface PartnerChain {
  links: Grant[];
  last: Grant;
}

export async function verifyPartnerChain(runtime: Runtime, chain: readonly string[]): Promise<PartnerChain> {
  const now = runtime.clock();
  const [, ...partnerLinks] = await verifyChain(chain, await rootKeyFor(runtime, chain[0]), now);
  const ids = partnerLinks.map((link) => link.id);
  const [own, firstBelow] = await Promise.all(
    ids.slice(0, 2).map((id) => runtime.db.grant.findUnique({ where: { id } })),
  );
  if (!own) throw new Refusal("GRANT_INVALID", "The chain does not reach a partner's contract.", "chain");
  if (own.retiredAt && ids.length > 1 && !firstBelow) {
    throw new Refusal("GRANT_INVALID", "Link 3 of the chain was signed by a key that has been replaced.", "chain", 2);
  }

  // The links below the partner's own act for the same organisation, whatever they say.
  const shared = {
    organizationId: own.organizationId,
    contractId: own.contractId,
    seenAt: now,
    revokedAt: null,
    retiredAt: null,
  };
  const links = partnerLinks.map(({ id, jws }, depth) => ({ id, jws, lineage: ids.slice(0, depth + 1), ...shared }));
  return { links, last: links.at(-1) ?? own };
}

/** Why a verified lineage gives no rights now, if it does not. */
export function objectionTo(links: readonly Grant[], contract: Contract, now: Date): string | undefined {
  const revoked = links.find((link) => link.revokedAt);
  if (revoked) return `Link ${revoked.lineage.length + 1} of the chain has been revoked.`;
  if (links.at(-1)?.retiredAt) return "This key has been replaced.";
  if (now < contract.startsAt) return `The contract begins at ${contract.startsAt.toISOString()}.`;
  if (now >= contract.endsAt) return "The contract has ended.";
  if (links.length - 1 > (termsOf(contract).limits.depth ?? links.length))
    return "The contract does not allow so many links below it.";
  return undefined;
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

export async function liveHolders({ db, clock }: Runtime, organizationId: string): Promise<string[]> {
  const now = clock();
  const grants = new Map((await db.grant.findMany({ where: { organizationId } })).map((grant) => [grant.id, grant]));
  const contracts = await db.contract.findMany({ where: { organizationId } });
  const ids = [...grants.values()].flatMap(({ lineage, contractId }) => {
    const links = lineage.flatMap((id) => grants.get(id) ?? []);
    const contract = contracts.find(({ id }) => id === contractId);
    const claims = links.map(claimsOf);
    const isLive = contract && !objectionTo(links, contract, now) && claims.every(({ exp }) => exp > epochSeconds(now));
    return isLive ? [holderId(organizationId, claims)] : [];
  });
  return [...new Set([organizationId, ...ids])];
}
