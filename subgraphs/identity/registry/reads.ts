import type { Prisma, Subgraph, SubgraphVersionState } from "../../../generated/prisma/identity/client.ts";
import { type Caller, hasRight, RETAILER } from "../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import type { NamedSchema } from "../../../platform/federation/check/names.ts";
import { OutsideSchema } from "../../../platform/federation/outside-schema.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import type { SubgraphVersionModel } from "./models.ts";

export const handleOf = (name: string): string => name.trim().toLowerCase().replace(/[_-]/g, "");

export const isRetailers = ({ organizationId }: Subgraph): boolean => organizationId === RETAILER;

/** An administrator sees every subgraph, and a partner its own. */
function visibleTo(caller: Caller): Prisma.SubgraphWhereInput {
  return hasRight(caller, "PARTNERS_MANAGE") ? {} : { organizationId: caller.organizationId ?? "" };
}

export function listSubgraphs({ db }: Runtime, caller: Caller, args: PageArguments): Promise<Connection<Subgraph>> {
  return paginate(args, "handle", (page) =>
    db.subgraph.findMany({ ...page, where: visibleTo(caller), orderBy: { handle: "asc" } }),
  );
}

export function findSubgraph(db: Transaction, caller: Caller, name: string): Promise<Subgraph | null> {
  return db.subgraph.findFirst({ where: { handle: handleOf(name), ...visibleTo(caller) } });
}

export function subgraphNamed({ db }: Runtime, caller: Caller, name: string): Promise<Subgraph | null> {
  return findSubgraph(db, caller, name);
}

export function listVersions(
  { db }: Runtime,
  { handle }: Subgraph,
  args: PageArguments,
): Promise<Connection<SubgraphVersionModel>> {
  return paginate(args, "id", (page) =>
    db.subgraphVersion.findMany({
      ...page,
      where: { handle },
      include: { subgraph: true },
      orderBy: [{ number: "desc" }, { id: "asc" }],
    }),
  );
}

export function versionIn(
  { db }: { db: Transaction },
  state: Extract<SubgraphVersionState, "LIVE" | "PENDING">,
  handle: string,
): Promise<SubgraphVersionModel | null> {
  return db.subgraphVersion.findFirst({ where: { handle, state }, include: { subgraph: true } });
}

export function versionNumbered(
  { db }: Runtime,
  { handle }: Subgraph,
  number: number,
): Promise<SubgraphVersionModel | null> {
  return db.subgraphVersion.findFirst({ where: { handle, number }, include: { subgraph: true } });
}

export function liveVersions({ db }: { db: Transaction }): Promise<SubgraphVersionModel[]> {
  return db.subgraphVersion.findMany({
    where: { state: "LIVE" },
    include: { subgraph: true },
    orderBy: { handle: "asc" },
  });
}

export function namedSchemaOf({ subgraph, schema }: SubgraphVersionModel): NamedSchema {
  return { name: subgraph.name, isRetailer: isRetailers(subgraph), schema: OutsideSchema.of(schema) };
}
