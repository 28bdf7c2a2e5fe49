import type { Placement } from "../../../../domain/grants/scopes.ts";
import type { Caller } from "../../../../platform/access/caller.ts";

/** A filter for the campaigns or stored subscriptions of the caller, and of the grant holders below it. */
export function ownedAtOrBelow({ id }: Caller): { OR: [{ ownerId: string }, { holdersAbove: { has: string } }] } {
  return { OR: [{ ownerId: id }, { holdersAbove: { has: id } }] };
}

/** A campaign or a stored subscription belongs to its owner, and to the holders above the owner. */
export function placeByOwner({ ownerId, holdersAbove }: { ownerId: string; holdersAbove: string[] }): Placement {
  return { holders: [...holdersAbove, ownerId] };
}
