import type { Organization } from "../../../generated/prisma/identity/client.ts";
import { byKey, sharedLoader } from "../../../platform/subgraph/loaders.ts";
import type { Loader } from "../runtime.ts";

export const loadOrganization: Loader<Organization | null> = sharedLoader(({ sql }) =>
  byKey(
    (organization) => organization.id,
    (ids) => sql.$queryRaw<Organization[]>`SELECT * FROM "Organization" WHERE id = ANY(${ids})`,
  ),
);
