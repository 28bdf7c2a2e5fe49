// Enforces the access rules of the retailer's own subgraphs. A partner's subgraph has none.
import { type DataCategory, OutsideReleases } from "../../generated/operations/gateway.ts";
import { type Caller, requireAnyRight } from "../../platform/access/caller.ts";
import { Denial } from "../../platform/errors/denial.ts";
import type { AccessRule } from "../../platform/federation/access-rule.ts";
import { ask } from "../../platform/transport/ask.ts";
import type { Subgraph } from "../../platform/transport/subgraph.ts";

/** What the privacy gate has released about one shopper, and the keys by which a subgraph can know that shopper. */
export interface Release {
  categories: readonly DataCategory[];
  id: string;
  customerNumber?: string | null;
}

/** Why `@right` keeps the caller from a field, if it does. */
export function denialOf(rule: AccessRule | undefined, caller: Caller): Denial | undefined {
  if (rule?.directive !== "right") return undefined;
  try {
    requireAnyRight(caller, rule.any);
  } catch (error) {
    if (error instanceof Denial) return error;
    throw error;
  }
  // A partner's rights hold only within the limits of its grant. The rule must say that those do not matter here.
  const isOpenToPartners = rule.scope.includes("ANY");
  return caller.kind === "PARTNER" && !isOpenToPartners
    ? new Denial("FORBIDDEN", "This field is not for partners.")
    : undefined;
}

/** Whether `@needToKnow` keeps a field null, given what has been released. */
export function isUnreleased(rule: AccessRule | undefined, released: readonly DataCategory[] = []): boolean {
  return rule?.directive === "needToKnow" && !released.includes(rule.category);
}

/**
 * Asks the privacy gate, which audits its decisions. A partner gets nothing: the gate cannot tell whether an outside value
 * would identify the shopper, or show that two pseudonyms are one person.
 */
export async function askGate(
  privacy: Subgraph,
  caller: Caller,
  tickets: string[],
  categories: DataCategory[],
): Promise<(Release | null)[]> {
  if (caller.kind === "PARTNER" || tickets.length === 0 || categories.length === 0) return [];
  return (await ask(privacy, OutsideReleases, { caller: JSON.stringify(caller), tickets, categories })).outsideReleases;
}
