import { exportRows } from "../../../platform/own-data/rows.ts";
import type { Runtime } from "../runtime.ts";
import { keysOf, TABLES } from "./tables.ts";

/** The complete export: every row and column that tables.ts declares as exported, as JSON. */
export async function exportTables(runtime: Runtime, id: string): Promise<string> {
  return JSON.stringify(await exportRows(runtime, TABLES, await keysOf(runtime, id)));
}

/**
 * A readable selection of a shopper's visits, offers and purchases, as JSON. Money is in minor units, and a measure is
 * in millionths of its unit.
 */
export async function exportShopper({ db }: Runtime, id: string): Promise<string> {
  const orderBy = { id: "asc" } as const;
  const store = { select: { name: true } };
  const records = await db.shopper.findUnique({
    where: { id },
    select: {
      segment: true,
      computedSegment: true,
      startingSegment: true,
      recommends: true,
      customerNumber: true,
      cards: { select: { number: true, blocked: true } },
      credits: { select: { at: true, minor: true, currency: true } },
      draws: { select: { campaignId: true, heldOut: true } },
      visits: {
        orderBy,
        select: {
          store,
          startedAt: true,
          endedAt: true,
          intents: { orderBy, select: { gtin: true, at: true } },
          adviceRequests: { orderBy, select: { gtin: true, askedAt: true, state: true, rating: true } },
          exchanges: { orderBy: { at: "asc" }, select: { at: true, operation: true, gtin: true, errorCode: true } },
        },
      },
      offers: {
        orderBy,
        select: {
          title: true,
          reason: true,
          gtin: true,
          terms: true,
          delivered: true,
          steps: { select: { state: true, at: true } },
        },
      },
      receipts: {
        orderBy,
        select: { store, at: true, reference: true, currency: true, lines: { omit: { receiptId: true } } },
      },
    },
  });
  const payments = await db.payment.findMany({
    where: { shopperId: id },
    orderBy,
    select: { openedAt: true, state: true, minor: true, currency: true, declined: true },
  });
  const pastPurchases = await db.pastLine.findMany({
    where: { shopperId: id },
    orderBy: { at: "asc" },
    omit: { id: true, shopperId: true },
  });
  return JSON.stringify(records && { ...records, payments, pastPurchases }, (_, value: unknown) =>
    typeof value === "bigint" ? Number(value) : value,
  );
}
