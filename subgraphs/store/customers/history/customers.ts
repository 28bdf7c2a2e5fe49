// The retailer's own customer numbers. A customer who is not linked to an account has a placeholder shopper, whose id
// is derived from the customer number.
import { createHmac } from "node:crypto";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime } from "../../runtime.ts";
import { lockShopper } from "../shoppers.ts";
import { markPurchasesChanged } from "./changed.ts";

/** The id of a customer's placeholder shopper. */
export function unlinkedId({ keys }: Runtime, number: string): string {
  return `customer-${createHmac("sha256", keys("customer number")).update(number).digest("hex").slice(0, 32)}`;
}

/** The placeholder id that belongs to a shopper's customer number. Null if the shopper has no customer number. */
export async function placeholderIdOfShopper(runtime: Runtime, shopperId: string): Promise<string | null> {
  const shopper = await runtime.db.shopper.findUnique({ where: { id: shopperId } });
  return shopper?.customerNumber ? unlinkedId(runtime, shopper.customerNumber) : null;
}

/** Whether a shopper has this customer number: from an import of purchases or cards, or from a linked account. */
export async function isKnownCustomer({ db }: Runtime, customerNumber: string): Promise<boolean> {
  return (await db.shopper.count({ where: { customerNumber } })) > 0;
}

/** The shopper id for each customer number: the linked account's, or else the placeholder's. */
export async function shoppersOfCustomers(runtime: Runtime, numbers: readonly string[]): Promise<string[]> {
  const shoppers = await runtime.db.shopper.findMany({ where: { customerNumber: { in: [...numbers] } } });
  const ids = new Map(shoppers.map(({ id, customerNumber }) => [customerNumber, id]));
  return numbers.map((number) => ids.get(number) ?? unlinkedId(runtime, number));
}

/**
 * Links a customer to an account: moves the number, cards and purchases from the placeholder shopper to the account.
 * Returns the placeholder's id. Repeating the call changes nothing.
 */
export function assignCustomer(runtime: Runtime, customerNumber: string, shopperId: string): Promise<string> {
  const placeholderId = unlinkedId(runtime, customerNumber);
  return runtime.db.$transaction(async (tx) => {
    const account = await lockShopper(tx, shopperId);
    const numberOwner = await tx.shopper.findUnique({ where: { customerNumber } });
    if (account.customerNumber && account.customerNumber !== customerNumber)
      throw new Refusal("STATE_CONFLICT", "This shopper has another customer number.", "shopperId");
    if (numberOwner && numberOwner.id !== placeholderId && numberOwner.id !== shopperId)
      throw new Refusal("STATE_CONFLICT", "This number belongs to another shopper's account.", "customerNumber");
    await tx.pastLine.updateMany({ where: { shopperId: placeholderId }, data: { shopperId } });
    await tx.receipt.updateMany({ where: { shopperId: placeholderId }, data: { shopperId } });
    await tx.hold.updateMany({ where: { shopperId: placeholderId }, data: { shopperId } });
    await tx.loyaltyCard.updateMany({ where: { shopperId: placeholderId }, data: { shopperId } });
    await tx.shopper.deleteMany({ where: { id: placeholderId } });
    await tx.shopper.update({
      where: { id: shopperId },
      data: {
        customerNumber,
        segment: account.segment ?? numberOwner?.segment,
        computedSegment: numberOwner?.computedSegment ?? account.computedSegment,
      },
    });
    await markPurchasesChanged(tx);
    return placeholderId;
  });
}
