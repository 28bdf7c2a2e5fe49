import { StoreById } from "../../../../generated/operations/subgraphs.ts";
import { found } from "../../../../platform/errors/refusal.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";

/** Asks the store subgraph whether an input's `storeId` names a store. It belongs before any transaction. */
export async function requireStore({ peers }: Runtime, id: string): Promise<string> {
  return found((await ask(peers.store, StoreById, { id })).store, "store", "storeId").id;
}
