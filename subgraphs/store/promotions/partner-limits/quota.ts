import { LiveHolders } from "../../../../generated/operations/subgraphs.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";

/** How many of something, such as campaigns, a partner and all the grant holders below it may have together. */
export interface Quota {
  max: number;
  /** The message of the refusal. It says what the limit is, and how to make room. */
  refusalMessage: string;
  count(): Promise<number>;
  /** Ends or deletes the items of every owner except these. */
  freeAllBut(ownerIds: string[]): Promise<unknown>;
}

/**
 * Refuses the caller if the quota is full. The items of holders who no longer have a grant are freed only when the room
 * is needed, because such a holder may be given a new grant.
 */
export async function requireQuota({ peers }: Runtime, { kind, organizationId }: Caller, quota: Quota): Promise<void> {
  if ((await quota.count()) < quota.max) return;
  if (kind === "PARTNER" && organizationId) {
    await quota.freeAllBut((await ask(peers.identity, LiveHolders, { organizationId })).liveHolders);
    if ((await quota.count()) < quota.max) return;
  }
  throw new Refusal("INVALID_INPUT", quota.refusalMessage);
}
