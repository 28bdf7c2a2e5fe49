import DataLoader from "dataloader";
import { ShopperSegments } from "../../generated/operations/subgraphs.ts";
import type { Details } from "../../generated/prisma/privacy/client.ts";
import type { AccessContext } from "../../platform/access/enforce.ts";
import { byKey } from "../../platform/subgraph/loaders.ts";
import type { RequestContext } from "../../platform/subgraph/service.ts";
import { ask } from "../../platform/transport/ask.ts";
import type { Runtime } from "./runtime.ts";

export interface Context extends RequestContext, AccessContext {
  runtime: Runtime;
  load: Loaders;
}

/** The batched reads of one request, by shopper id. */
export class Loaders {
  readonly details: DataLoader<string, Details | null>;
  /** The store works segments out, and tells them to nobody but this subgraph. */
  readonly segments: DataLoader<string, string | null>;

  constructor({ db, peers }: Runtime) {
    this.details = byKey(
      (details) => details.shopperId,
      (ids) => db.details.findMany({ where: { shopperId: { in: ids } } }),
    );
    this.segments = new DataLoader(
      async (ids) => (await ask(peers.store, ShopperSegments, { ids: [...ids] })).shopperSegments,
    );
  }
}
