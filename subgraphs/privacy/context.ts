import DataLoader from "dataloader";
import { PurchaseFacts, type PurchaseFactsQuery, ShopperSegments } from "../../generated/operations/subgraphs.ts";
import type { Details } from "../../generated/prisma/privacy/client.ts";
import type { AccessContext } from "../../platform/access/enforce.ts";
import { byKey } from "../../platform/subgraph/loaders.ts";
import type { RequestContext } from "../../platform/subgraph/service.ts";
import { ask } from "../../platform/transport/ask.ts";
import type { Subject } from "./gate/subject.ts";
import type { Runtime } from "./runtime.ts";

export interface Context extends RequestContext, AccessContext {
  runtime: Runtime;
  load: Loaders;
}

/** The batched reads of one request. */
export class Loaders {
  readonly details: DataLoader<string, Details | null>;
  /** The store knows segments and purchases, and tells them to nobody but this subgraph. */
  readonly segments: DataLoader<string, string | null>;
  readonly purchases: DataLoader<Subject, PurchaseFactsQuery["purchaseFacts"]>;

  constructor({ db, peers }: Runtime) {
    this.purchases = new DataLoader((subjects) =>
      Promise.all(
        subjects.map(
          async ({ shopperId, gtin = "" }) =>
            (await ask(peers.store, PurchaseFacts, { shopperId, gtin })).purchaseFacts,
        ),
      ),
    );
    this.details = byKey(
      (details) => details.shopperId,
      (ids) => db.details.findMany({ where: { shopperId: { in: ids } } }),
    );
    this.segments = new DataLoader(
      async (ids) => (await ask(peers.store, ShopperSegments, { ids: [...ids] })).shopperSegments,
    );
  }
}
