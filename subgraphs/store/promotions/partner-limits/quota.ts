import { LiveHolders } from "../../../../generated/operations/subgraphs.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";

/** How many of something a partner may have, together with all below it. */
export interface Quota {
  most: number;
  /** Says what the limit is, and how to make room. */
  refusal: string;
  count(): Promise<number>;
  /** Ends those of all owners but these. */
  freeAllBut(ownerIds: string[]): Promise<unknown>;
}

/** What a holder has left behind stays until the room is needed, as it may be given a new grant. */
export async function requireRoom({ peers }: Runtime, { kind, organizationId }: Caller, quota: Quota): Promise<void> {
  if ((await quota.count()) < quota.most) return;
  if (kind === "PARTNER" && organizationId) {
    await quota.freeAllBut((await ask(peers.identity, LiveHolders, { organizationId })).liveHolders);
    if ((await quota.count()) < quota.most) return;
  }
  throw new Refusal("INVALID_INPUT", quota.refusal);
}
