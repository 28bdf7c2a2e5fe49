import type { Account, Organization, PrismaClient } from "../../generated/prisma/identity/client.ts";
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
  readonly organizations: Loader<Organization | null>;
  readonly staffMembers: Loader<Account | null>;

  constructor(db: PrismaClient, sql: Sql) {
    this.organizations = byKey(
      (organization) => organization.id,
      (ids) => sql.$queryRaw<Organization[]>`SELECT * FROM "Organization" WHERE id = ANY(${ids})`,
    );
    this.staffMembers = byKey(
      (account) => account.id,
      (ids) => db.account.findMany({ where: { id: { in: ids }, kind: { not: "SHOPPER" } } }),
    );
  }
}
