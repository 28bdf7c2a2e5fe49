import type { ProductContent } from "../../../generated/prisma/manufacturer/client.ts";
import { byKey, sharedLoader } from "../../../platform/subgraph/loaders.ts";
import type { Loader } from "../runtime.ts";

export const loadContent: Loader<ProductContent | null> = sharedLoader(({ sql }) =>
  byKey(
    (content) => content.gtin,
    (gtins) => sql.$queryRaw<ProductContent[]>`SELECT * FROM "ProductContent" WHERE gtin = ANY(${gtins})`,
  ),
);
