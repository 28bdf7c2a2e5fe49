import type { Repayment } from "../../../../generated/prisma/store/client.ts";
import { groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

/** By payment id. */
export const loadRepayments: Loader<Repayment[]> = sharedLoader(({ db }) =>
  groupedBy(
    (repayment) => repayment.paymentId,
    (ids) => db.repayment.findMany({ where: { paymentId: { in: ids } } }),
  ),
);
