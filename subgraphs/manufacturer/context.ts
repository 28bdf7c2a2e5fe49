import type { ProductContent } from "../../generated/prisma/manufacturer/client.ts";
import type { Sql } from "../../platform/database/sql.ts";
import { byKey, type Loader } from "../../platform/subgraph/loaders.ts";
import type { RequestContext } from "../../platform/transport/subgraph.ts";
import type { Runtime } from "./runtime.ts";

export interface Context extends RequestContext {
  runtime: Runtime;
  load: Loaders;
}

/** The batched reads of all requests. */
export class Loaders {
  readonly content: Loader<ProductContent | null>;

  constructor(sql: Sql) {
    this.content = byKey(
      (content) => content.gtin,
      (gtins) => sql.$queryRaw<ProductContent[]>`SELECT * FROM "ProductContent" WHERE gtin = ANY(${gtins})`,
    );
  }
}
