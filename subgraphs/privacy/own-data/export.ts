import { ShopperAccount, ShopperRecords } from "../../../generated/operations/subgraphs.ts";
import type { AuditRecord, Prisma } from "../../../generated/prisma/privacy/client.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import { spendRateLimit } from "../../../platform/database/rate-limit.ts";
import { exportRows } from "../../../platform/own-data/rows.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { auditSubject, isToPerson, serviceOf } from "../audit/records.ts";
import { LINKED, registrationsOf } from "../identification/links.ts";
import { describeDetails, detailsOf } from "../profile/details/details.ts";
import type { Runtime } from "../runtime.ts";
import { contentsOf, walletOf } from "../wallet/contents.ts";
import { ruleOf } from "../wallet/rules.ts";
import { keysOf, TABLES } from "./tables.ts";

/** A Prisma filter for the audit records in which some of the shopper's data was released. */
function disclosuresOf(runtime: Runtime, shopperId: string): Prisma.AuditRecordWhereInput {
  return { subject: auditSubject(runtime, shopperId), released: { isEmpty: false } };
}

/** Lists who was given which of the shopper's data, newest first. */
export function listDisclosures(
  runtime: Runtime,
  shopperId: string,
  args: PageArguments,
): Promise<Connection<AuditRecord>> {
  return paginate(args, "id", (page) =>
    runtime.db.auditRecord.findMany({ ...page, where: disclosuresOf(runtime, shopperId), orderBy: { id: "desc" } }),
  );
}

/** Fails if a subgraph is unavailable, so that a partial export is never presented as complete. */
export async function exportData(runtime: Runtime, shopperId: string): Promise<string> {
  const { db, peers, clock } = runtime;
  await spendRateLimit(db, { what: "exports", count: 10, minutes: 60 }, shopperId, clock());
  const where = { shopperId };
  const orderBy = { id: "asc" } as const;
  const wallet = contentsOf(await walletOf(runtime, shopperId));
  const identity = await ask(peers.identity, ShopperAccount, { id: shopperId });
  const store = await ask(peers.store, ShopperRecords, { id: shopperId });
  const data = {
    exportedAt: clock(),
    account: JSON.parse(identity.shopperAccount) as unknown,
    details: describeDetails(await detailsOf(runtime, [shopperId])),
    links: await db.identityLink.findMany({
      where: { shopperId, state: LINKED },
      select: { systemId: true, state: true, foundAt: true, evidence: true },
    }),
    registrations: await registrationsOf(runtime, shopperId),
    choices: (await db.choice.findMany({ where, orderBy })).map((choice) => ({
      ...ruleOf(runtime, choice),
      id: undefined,
      shopperId: undefined,
      ruleKey: undefined,
      sealedTerms: undefined,
    })),
    wallet,
    agents: await db.agentSubscription.findMany({ where, select: { agentId: true } }),
    disclosures: (
      await db.auditRecord.findMany({
        where: disclosuresOf(runtime, shopperId),
        orderBy,
        select: {
          at: true,
          organizationId: true,
          recipientId: true,
          subcontractor: true,
          role: true,
          purpose: true,
          released: true,
        },
      })
    ).map(({ recipientId, ...disclosure }) => ({
      ...disclosure,
      service: serviceOf({ recipientId }),
      toPerson: isToPerson(runtime, { recipientId }),
    })),
    calls: await db.lease.findMany({
      where,
      orderBy,
      select: {
        leasedAt: true,
        outcome: true,
        order: true,
        campaign: { select: { name: true } },
        overrides: { select: { reason: true } },
      },
    }),
    store: JSON.parse(store.shopperRecords) as unknown,
    // The parts above present the main data in a readable form. This part has the rows of every table.
    records: {
      identity: JSON.parse(identity.identityRowsOfShopper) as unknown,
      privacy: await exportRows(runtime, TABLES, keysOf(runtime, shopperId)),
      store: JSON.parse(store.storeRowsOfShopper) as unknown,
    },
  };
  return JSON.stringify(data, null, 2);
}
