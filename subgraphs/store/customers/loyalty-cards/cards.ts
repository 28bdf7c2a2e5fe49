// The retailer's own loyalty cards. At a till, a card identifies its shopper, so that their saved offers apply.
import { z } from "zod";
import { loyaltyCardNumber } from "../../../../domain/imports/rows.ts";
import { ShopperExists } from "../../../../generated/operations/subgraphs.ts";
import type { LoyaltyCard, LoyaltyCardInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { lockShopper } from "../shoppers.ts";

/**
 * The id of the shopper whose card this is, unless the card is blocked. Many retailers print the customer number on the
 * card, so that number works as a card for a customer who has no stored card.
 */
export async function shopperOfCard(db: Transaction, typed: string): Promise<string | undefined> {
  const number = loyaltyCardNumber.safeParse(typed).data ?? typed;
  const card = await db.loyaltyCard.findUnique({ where: { number } });
  if (card) return card.blocked ? undefined : card.shopperId;
  return (await db.shopper.findFirst({ where: { customerNumber: { in: [typed, number] }, cards: { none: {} } } }))?.id;
}

export async function saveCard({ db, peers }: Runtime, input: LoyaltyCardInput): Promise<void> {
  const { number } = parseInput(z.object({ number: loyaltyCardNumber }), input);
  const { shopperId } = input;
  const blocked = input.blocked ?? undefined;
  if (shopperId && !(await ask(peers.identity, ShopperExists, { id: shopperId })).shopperExists)
    throw new Refusal("NOT_FOUND", "There is no such shopper.", "shopperId");
  await db.$transaction(async (tx) => {
    // If the number is a customer number that works as a card, store it as a card, so that it can be blocked.
    const holderId = shopperId ?? (await shopperOfCard(tx, input.number));
    if (holderId) {
      await lockShopper(tx, holderId);
      await tx.loyaltyCard.createMany({ data: { number, shopperId: holderId }, skipDuplicates: true });
    }
    const card = requireFound(await tx.loyaltyCard.findUnique({ where: { number } }), "card", "number");
    if (shopperId && card.shopperId !== shopperId) {
      const message = "This card is another customer's. If they are this shopper, link their customer number instead.";
      throw new Refusal("STATE_CONFLICT", message, "number");
    }
    await tx.loyaltyCard.update({ where: { number }, data: { blocked } });
  });
}

export async function removeCard({ db }: Runtime, input: { number: string }): Promise<void> {
  const { number } = parseInput(z.object({ number: loyaltyCardNumber }), input);
  const { count } = await db.loyaltyCard.deleteMany({ where: { number } });
  if (count === 0) throw new Refusal("NOT_FOUND", "There is no such card.", "number");
}

/** A card carries a ticket for its shopper, so the privacy gate decides who may see their personal data. */
export function listCards(
  { db, tickets }: Runtime,
  caller: Caller,
  { shopperId: onlyShopperId, ...args }: PageArguments & { shopperId?: string | null },
): Promise<Connection<LoyaltyCard>> {
  return paginate(args, "number", async (page) => {
    const where = { shopperId: onlyShopperId ?? undefined };
    const cards = await db.loyaltyCard.findMany({
      ...page,
      where,
      include: { shopper: true },
      orderBy: { number: "asc" },
    });
    return cards.map(({ number, blocked, shopperId, shopper: { customerNumber } }) => ({
      number,
      blocked,
      shopperId,
      shopper: tickets.issue(caller, {
        shopperId,
        customerNumber: customerNumber ?? undefined,
        purpose: "ADMINISTRATION",
      }),
    }));
  });
}
