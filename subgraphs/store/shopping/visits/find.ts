import type { Prisma, Visit } from "../../../../generated/prisma/store/client.ts";
import type { QueryVisitsArgs } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime } from "../../runtime.ts";
import { whereOpen } from "./open-visit.ts";

export function findVisit({ db }: Runtime, id: string): Promise<Visit | null> {
  return db.visit.findUnique({ where: { id } });
}

export function findCurrentVisit({ db, clock }: Runtime, shopper: Caller): Promise<Visit | null> {
  return db.visit.findFirst({ where: { shopperId: shopper.id, ...whereOpen(clock()) } });
}

export function listOwnVisits(runtime: Runtime, shopper: Caller, args: PageArguments): Promise<Connection<Visit>> {
  return listNewestFirst(runtime, args, { shopperId: shopper.id });
}

export function listVisits(runtime: Runtime, { filter, ...args }: QueryVisitsArgs): Promise<Connection<Visit>> {
  const { storeId, live, from, until } = filter ?? {};
  return listNewestFirst(runtime, args, {
    storeId: storeId ?? undefined,
    startedAt: { gte: from ?? undefined, lt: until ?? undefined },
    ...(live === true && whereOpen(runtime.clock())),
    ...(live === false && { endedAt: { not: null } }),
  });
}

function listNewestFirst(
  { db }: Runtime,
  args: PageArguments,
  where: Prisma.VisitWhereInput,
): Promise<Connection<Visit>> {
  return paginate(args, "id", (page) =>
    db.visit.findMany({ ...page, where, orderBy: [{ startedAt: "desc" }, { id: "desc" }] }),
  );
}
