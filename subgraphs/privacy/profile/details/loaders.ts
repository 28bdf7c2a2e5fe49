import DataLoader from "dataloader";
import { ShopperSegments } from "../../../../generated/operations/subgraphs.ts";
import type { Detail } from "../../../../generated/prisma/privacy/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { groupedBy, requestLoader } from "../../../../platform/subgraph/loaders.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Loader, RequestScope } from "../../context.ts";
import { detailsOf } from "./details.ts";
export const loadDetails: Loader<Detail[]> = requestLoader(({ runtime }) =>
  groupedBy(
    (detail) => detail.shopperId,
    (ids) => detailsOf(runtime, ids),
  ),
);

/** Loads a shopper's segment. The store subgraph gives segments only to this subgraph. */
export const loadSegment: Loader<string | null> = requestLoader(({ runtime, caller }) => {
  const forRetailer = caller.organizationId === RETAILER;
  const segments = new DataLoader<string, string | null>(
    async (ids) =>
      (await ask(runtime.peers.store, ShopperSegments, { ids: [...ids], forChain: forRetailer })).shopperSegments,
  );
  return (shopperId) => segments.load(shopperId);
});

/** Loads a shopper's value in one data category. Pass it to a caller only if the privacy gate has released it. */
export async function loadValue(request: RequestScope, shopperId: string, category: string): Promise<string | null> {
  if (category === "SEGMENT") return loadSegment(request, shopperId);
  return (await loadDetails(request, shopperId)).find((detail) => detail.category === category)?.value ?? null;
}
