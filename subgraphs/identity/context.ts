import type DataLoader from "dataloader";
import type { Account, Organization, PrismaClient } from "../../generated/prisma/identity/client.ts";
import { byKey } from "../../platform/subgraph/loaders.ts";
import type { RequestContext } from "../../platform/subgraph/service.ts";
import type { Runtime } from "./runtime.ts";

export interface Context extends RequestContext {
  runtime: Runtime;
  load: Loaders;
}

/** The batched reads of one request. */
export class Loaders {
  readonly organizations: DataLoader<string, Organization | null>;
  readonly staffMembers: DataLoader<string, Account | null>;

  constructor(db: PrismaClient) {
    this.organizations = byKey(
      (organization) => organization.id,
      (ids) => db.organization.findMany({ where: { id: { in: ids } } }),
    );
    this.staffMembers = byKey(
      (account) => account.id,
      (ids) => db.account.findMany({ where: { id: { in: ids }, kind: { not: "SHOPPER" } } }),
    );
  }
}
