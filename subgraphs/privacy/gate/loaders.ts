import DataLoader from "dataloader";
import type { PurchaseFactsQuery, ShopperPurchasesQuery } from "../../../generated/operations/subgraphs.ts";
import { PurchaseFacts, ShopperPurchases } from "../../../generated/operations/subgraphs.ts";
import { perRequest, requestLoader } from "../../../platform/subgraph/loaders.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Loader, RequestScope } from "../context.ts";
import type { DataSubject } from "./data-subject.ts";
import { Gate } from "./gate.ts";

type Purchases = PurchaseFactsQuery["purchaseFacts"];

/** The request's privacy gate. All fields of a request share it, so their questions are batched. */
export const gateOf: (request: RequestScope) => Gate = perRequest(({ runtime, caller }) => new Gate(runtime, caller));

/** Loads a shopper's purchases for a briefing. The store subgraph gives them only to this subgraph. */
export const loadPurchases: Loader<Purchases, DataSubject> = requestLoader(({ runtime }) => {
  const purchases = new DataLoader<DataSubject, Purchases>((subjects) =>
    Promise.all(
      subjects.map(
        async ({ shopperId, gtin = "" }) =>
          (await ask(runtime.peers.store, PurchaseFacts, { shopperId, gtin })).purchaseFacts,
      ),
    ),
  );
  return (subject) => purchases.load(subject);
});

/** The shopper's purchases of the caller's own brands. Call it only after the gate has released them. */
export async function purchasesOfCallerBrands(
  { runtime, caller }: RequestScope,
  shopperId: string,
): Promise<ShopperPurchasesQuery["shopperPurchases"]> {
  const organizationId = caller.organizationId ?? "";
  return (await ask(runtime.peers.store, ShopperPurchases, { shopperId, organizationId })).shopperPurchases;
}
