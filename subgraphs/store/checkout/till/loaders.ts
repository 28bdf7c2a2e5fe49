import { byKey, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import type { Sale } from "./sale.ts";
import { WHOLE_SALE } from "./sale.ts";

export const loadSale: Loader<Sale | null> = sharedLoader(({ db }) =>
  byKey(
    (sale) => sale.id,
    (ids) => db.receipt.findMany({ where: { id: { in: ids } }, include: WHOLE_SALE }),
  ),
);
