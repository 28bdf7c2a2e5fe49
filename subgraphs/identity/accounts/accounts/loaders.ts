import type { Account } from "../../../../generated/prisma/identity/client.ts";
import { byKey, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

export const loadStaffMember: Loader<Account | null> = sharedLoader(({ db }) =>
  byKey(
    (account) => account.id,
    (ids) => db.account.findMany({ where: { id: { in: ids }, kind: { not: "SHOPPER" } } }),
  ),
);
