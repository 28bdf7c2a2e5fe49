import { OrganizationById } from "../../../generated/operations/subgraphs.ts";
import { type Caller, holds, partnerItself, RETAILER } from "../../../platform/access/caller.ts";
import { found } from "../../../platform/errors/refusal.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Runtime } from "../runtime.ts";

/** Like `partnerItself`, where an administrator can speak for the chain. */
export function representedOrganization(caller: Caller): string {
  return holds(caller, "PRIVACY_MANAGE") ? RETAILER : partnerItself(caller);
}

/** Confines a query to the caller's own organisation, unless it manages privacy for the chain. */
export function organizationFilter(caller: Caller): { organizationId?: string } {
  return holds(caller, "PRIVACY_MANAGE") ? {} : { organizationId: caller.organizationId ?? "" };
}

/** Asks the identity subgraph whether an input names a partner. It belongs before any transaction. */
export async function requirePartner({ peers }: Runtime, id: string, ...field: string[]): Promise<string> {
  const partner = id === RETAILER ? null : (await ask(peers.identity, OrganizationById, { id })).organization;
  return found(partner, "partner", ...field, "organizationId").id;
}
