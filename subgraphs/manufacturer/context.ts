import type DataLoader from "dataloader";
import type { PrismaClient, ProductContent } from "../../generated/prisma/manufacturer/client.ts";
import { byKey } from "../../platform/subgraph/loaders.ts";
import type { RequestContext } from "../../platform/subgraph/service.ts";
import type { Runtime } from "./runtime.ts";

export interface Context extends RequestContext {
  runtime: Runtime;
  load: Loaders;
}

/** The batched reads of one request. */
export class Loaders {
  readonly content: DataLoader<string, ProductContent | null>;

  constructor(db: PrismaClient) {
    this.content = byKey(
      (content) => content.gtin,
      (gtins) => db.productContent.findMany({ where: { gtin: { in: gtins } } }),
    );
  }
}
