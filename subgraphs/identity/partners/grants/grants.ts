import { type GrantClaims, readGrant } from "../../../../domain/grants/grant.ts";
import { holderId, verifyGrantChain } from "../../../../domain/grants/verify-chain.ts";
import type { Contract, Grant } from "../../../../generated/prisma/identity/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { epochSeconds } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { rootKeyFor } from "../contracts/authority.ts";
import { termsOf } from "../contracts/terms.ts";

/** A verified grant chain, without the root's link, as rows for the `Grant` table. */
export interface PartnerGrantChain {
  links: Grant[];
  last: Grant;
}

export async function verifyPartnerGrantChain(
  runtime: Runtime,
  grantChain: readonly string[],
): Promise<PartnerGrantChain> {
  const now = runtime.clock();
  const [, ...partnerLinks] = await verifyGrantChain(grantChain, await rootKeyFor(runtime, grantChain[0]), now);
  const ids = partnerLinks.map((link) => link.id);
  const [contractGrant, firstDelegated] = await Promise.all(
    ids.slice(0, 2).map((id) => runtime.db.grant.findUnique({ where: { id } })),
  );
  if (!contractGrant)
    throw new Refusal("GRANT_INVALID", "The grant chain does not reach a partner's contract.", "chain");
  // A key that has been replaced can sign nothing new. The grants that were already stored stay valid.
  if (contractGrant.retiredAt && ids.length > 1 && !firstDelegated) {
    throw new Refusal(
      "GRANT_INVALID",
      "Link 3 of the grant chain was signed by a key that has been replaced.",
      "chain",
      2,
    );
  }

  // Every link below the contract's grant acts for the contract's organisation, whatever the link itself claims.
  const shared = {
    organizationId: contractGrant.organizationId,
    contractId: contractGrant.contractId,
    seenAt: now,
    revokedAt: null,
    retiredAt: null,
  };
  const links = partnerLinks.map(({ id, jws }, depth) => ({ id, jws, lineage: ids.slice(0, depth + 1), ...shared }));
  return { links, last: links.at(-1) ?? contractGrant };
}

/** Why a verified lineage gives no rights now. Undefined if it is valid. The links' own expiry is not checked here. */
export function whyInvalid(links: readonly Grant[], contract: Contract, now: Date): string | undefined {
  const revoked = links.find((link) => link.revokedAt);
  if (revoked) return `Link ${revoked.lineage.length + 1} of the grant chain has been revoked.`;
  if (links.at(-1)?.retiredAt) return "This key has been replaced.";
  if (now < contract.startsAt) return `The contract begins at ${contract.startsAt.toISOString()}.`;
  if (now >= contract.endsAt) return "The contract has ended.";
  if (links.length - 1 > (termsOf(contract).limits.depth ?? links.length))
    return "The contract does not allow so many links below it.";
  return undefined;
}

/** Stores the links that are not stored yet. Partners delegate offline, so this is how the server learns of grants. */
export async function storeNewGrants(db: Transaction, { links }: PartnerGrantChain): Promise<void> {
  await db.grant.createMany({ data: links, skipDuplicates: true });
}

/** The current rows of a grant and of the grants above it, starting with the contract's grant. */
export async function lineageOf(db: Transaction, { lineage }: Grant): Promise<Grant[]> {
  const links = await db.grant.findMany({ where: { id: { in: lineage } } });
  return links.sort((a, b) => a.lineage.length - b.lineage.length);
}

export function claimsOf(grant: Grant): GrantClaims {
  const claims = readGrant(grant.jws);
  if (!claims) throw new Error(`The stored grant ${grant.id} cannot be read.`);
  return claims;
}

/**
 * The ids of an organisation's grant holders whose grants are valid now. The organisation's own id is always included.
 */
export async function liveHolders({ db, clock }: Runtime, organizationId: string): Promise<string[]> {
  const now = clock();
  const grants = new Map((await db.grant.findMany({ where: { organizationId } })).map((grant) => [grant.id, grant]));
  const contracts = await db.contract.findMany({ where: { organizationId } });
  const ids = [...grants.values()].flatMap(({ lineage, contractId }) => {
    const links = lineage.flatMap((id) => grants.get(id) ?? []);
    const contract = contracts.find(({ id }) => id === contractId);
    const claims = links.map(claimsOf);
    const isLive = contract && !whyInvalid(links, contract, now) && claims.every(({ exp }) => exp > epochSeconds(now));
    return isLive ? [holderId(organizationId, claims)] : [];
  });
  return [...new Set([organizationId, ...ids])];
}
