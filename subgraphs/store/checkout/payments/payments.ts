// Reads payments by phone.

import { sum } from "../../../../domain/money/shares.ts";
import type { Payment, PaymentState } from "../../../../generated/prisma/store/client.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime } from "../../runtime.ts";
import { loadRepayments } from "./loaders.ts";

/** A caller who may read the ledger sees all payments. A shopper sees only their own. */
const whereVisibleTo = (caller: Caller): { shopperId: string | undefined } => ({
  shopperId: hasRight(caller, "LEDGER_READ") ? undefined : caller.id,
});

export function findPayment({ db }: Runtime, caller: Caller, id: string): Promise<Payment | null> {
  return db.payment.findFirst({ where: { id, ...whereVisibleTo(caller) } });
}

/** Newest first. Leaves out checkouts that were never submitted. */
export function listPayments({ db }: Runtime, caller: Caller, args: PageArguments): Promise<Connection<Payment>> {
  return paginate(args, "id", (page) =>
    db.payment.findMany({
      ...page,
      where: { ...whereVisibleTo(caller), state: { in: ["PENDING", "PAID", "DECLINED"] } },
      orderBy: { id: "desc" },
    }),
  );
}

/** An open payment that has expired counts as cancelled, although its row still says `OPEN`. */
export function currentStateOf({ clock }: Runtime, { state, expiresAt }: Payment): PaymentState {
  return state === "OPEN" && expiresAt <= clock() ? "CANCELLED" : state;
}

/** The sum of a payment's refunds that the bank has declined or not yet answered, in minor units. */
export async function outstandingRefundsOf(runtime: Runtime, paymentId: string): Promise<number> {
  const unpaid = (await loadRepayments(runtime, paymentId)).filter(({ answer, declined }) => !answer || declined);
  return sum(unpaid.map(({ minor }) => Number(minor)));
}
