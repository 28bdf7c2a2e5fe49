import type { Stock } from "../../../../generated/prisma/store/client.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import type { ProductInStore } from "../products/in-store.ts";
import { byProductInStore } from "../products/in-store.ts";

export const loadStock: Loader<Stock | null, ProductInStore> = sharedLoader(({ sql }) =>
  byProductInStore(
    (gtins, storeIds) => sql.$queryRaw<Stock[]>`
      SELECT * FROM unnest(${gtins}::text[], ${storeIds}::text[]) AS asked(gtin, "storeId")
      JOIN "Stock" USING (gtin, "storeId")`,
  ),
);
