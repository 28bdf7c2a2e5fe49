import { StoreById } from "../../../../generated/operations/subgraphs.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";

/**
 * Refuses unless the store subgraph knows this store. It is a network call, so make it before opening a transaction.
 */
export async function requireStore({ peers }: Runtime, id: string): Promise<string> {
  return requireFound((await ask(peers.store, StoreById, { id })).store, "store", "storeId").id;
}
