// A chain's own customer numbers. Until one is linked to an account, it has a shopper of its own, whose id follows from it.
import { createHmac } from "node:crypto";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime } from "../../runtime.ts";
import { lockShopper } from "../shoppers.ts";
import { markPurchasesChanged } from "./changed.ts";

export function unlinkedId({ keys }: Runtime, number: string): string {
  return `customer-${createHmac("sha256", keys("customer number")).update(number).digest("hex").slice(0, 32)}`;
}

/** The id that a shopper's customer number has while it is linked to no account. */
export async function customerIdOf(runtime: Runtime, shopperId: string): Promise<string | null> {
  const shopper = await runtime.db.shopper.findUnique({ where: { id: shopperId } });
  return shopper?.customerNumber ? unlinkedId(runtime, shopper.customerNumber) : null;
}

/** Whether a shopper has this customer number: from an import of purchases or cards, or from a linked account. */
export async function isKnownCustomer({ db }: Runtime, customerNumber: string): Promise<boolean> {
  return (await db.shopper.count({ where: { customerNumber } })) > 0;
}

export async function shoppersOfCustomers(runtime: Runtime, numbers: readonly string[]): Promise<string[]> {
  const known = await runtime.db.shopper.findMany({ where: { customerNumber: { in: [...numbers] } } });
  const ids = new Map(known.map(({ id, customerNumber }) => [customerNumber, id]));
  return numbers.map((number) => ids.get(number) ?? unlinkedId(runtime, number));
}

/** Gives an account a customer's number, cards and purchases, and returns the id that they had. Doing it again changes nothing. */
export function assignCustomer(runtime: Runtime, customerNumber: string, shopperId: string): Promise<string> {
  const earlierId = unlinkedId(runtime, customerNumber);
  return runtime.db.$transaction(async (tx) => {
    const own = await lockShopper(tx, shopperId);
    const holder = await tx.shopper.findUnique({ where: { customerNumber } });
    if (own.customerNumber && own.customerNumber !== customerNumber)
      throw new Refusal("STATE_CONFLICT", "This shopper has another customer number.", "shopperId");
    if (holder && holder.id !== earlierId && holder.id !== shopperId)
      throw new Refusal("STATE_CONFLICT", "This number belongs to another shopper's account.", "customerNumber");
    await tx.pastLine.updateMany({ where: { shopperId: earlierId }, data: { shopperId } });
    await tx.receipt.updateMany({ where: { shopperId: earlierId }, data: { shopperId } });
    await tx.hold.updateMany({ where: { shopperId: earlierId }, data: { shopperId } });
    await tx.loyaltyCard.updateMany({ where: { shopperId: earlierId }, data: { shopperId } });
    await tx.shopper.deleteMany({ where: { id: earlierId } });
    await tx.shopper.update({
      where: { id: shopperId },
      data: {
        customerNumber,
        segment: own.segment ?? holder?.segment,
        computedSegment: holder?.computedSegment ?? own.computedSegment,
      },
    });
    await markPurchasesChanged(tx);
    return earlierId;
  });
}
