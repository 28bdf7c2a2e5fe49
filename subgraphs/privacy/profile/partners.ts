import { OrganizationById } from "../../../generated/operations/subgraphs.ts";
import { type Caller, hasRight, RETAILER, requireContractHolder } from "../../../platform/access/caller.ts";
import { requireFound } from "../../../platform/errors/refusal.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Runtime } from "../runtime.ts";

/**
 * The organisation that the caller may make decisions for: the retailer if the caller manages privacy, or else the
 * partner whose contract the caller holds. A grant holder below the partner is denied.
 */
export function representedOrganization(caller: Caller): string {
  return hasRight(caller, "PRIVACY_MANAGE") ? RETAILER : requireContractHolder(caller);
}

/** A Prisma filter for the caller's own organisation. It is empty if the caller manages privacy for the retailer. */
export function organizationFilter(caller: Caller): { organizationId?: string } {
  return hasRight(caller, "PRIVACY_MANAGE") ? {} : { organizationId: caller.organizationId ?? "" };
}

/** Refuses an id that is not a partner's. It calls the identity subgraph, so do not call it inside a transaction. */
export async function requirePartner({ peers }: Runtime, id: string, ...field: string[]): Promise<string> {
  const partner = id === RETAILER ? null : (await ask(peers.identity, OrganizationById, { id })).organization;
  return requireFound(partner, "partner", ...field, "organizationId").id;
}
