// Lists of past sales.

import type { QueryReceiptsArgs } from "../../../../generated/schema/store.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { purchasesOf, type StoredPurchase } from "../../customers/history/purchases.ts";
import type { Runtime } from "../../runtime.ts";
import { type Sale, WHOLE_SALE } from "./sale.ts";

const NEWEST_FIRST = { orderBy: [{ at: "desc" as const }, { id: "desc" as const }], include: WHOLE_SALE };

/** Leaves out voided sales. */
export function listSalesOfShopper({ db }: Runtime, shopperId: string, args: PageArguments): Promise<Connection<Sale>> {
  return paginate(args, "id", (page) =>
    db.receipt.findMany({ ...page, ...NEWEST_FIRST, where: { shopperId, voidedAt: null } }),
  );
}

/** A till lists only its own sales, but can find any till's sale by its reference. */
export function listSales(
  { db }: Runtime,
  caller: Caller,
  { flagged, reference, storeId, ...args }: QueryReceiptsArgs,
): Promise<Connection<Sale>> {
  const where = {
    tillId: hasRight(caller, "LEDGER_READ") || reference?.trim() ? undefined : caller.id,
    flags: flagged ? { isEmpty: false } : undefined,
    reference: reference?.trim(),
    storeId: storeId ?? undefined,
  };
  return paginate(args, "id", (page) => db.receipt.findMany({ ...page, ...NEWEST_FIRST, where }));
}

/** The products that a shopper has bought and kept. A partner gets only those of its own brands. */
export function purchasesVisibleTo(
  { db, clock }: Runtime,
  organizationId: string,
  shopperId: string,
): Promise<StoredPurchase[]> {
  return purchasesOf(db, shopperId, organizationId, clock());
}
