import { z } from "zod";
import type { Hold, Offer } from "../../../generated/prisma/store/client.ts";
import type { BasketHoldInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { parseInput, wholeOr } from "../../../platform/input/parse.ts";
import { after, SECOND } from "../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { keyOf, ownStore, parseBasket } from "./basket.ts";
import { type Claim, requireUsable } from "./claims.ts";
import { quoteBasket } from "./quote.ts";
import { summaryOf } from "./summary.ts";

const timeOut = z.object({ seconds: wholeOr(300, 1, 1800) });

export const heldPrices = z.record(z.string(), z.int());

export const NOT_HELD = { holdId: null, heldBy: null, heldUntil: null };

/** Keeps a basket's offers and prices for one till while the shopper pays. */
export async function holdBasket({ db, clock }: Runtime, till: Caller, input: BasketHoldInput): Promise<Hold> {
  const at = clock();
  const store = await ownStore(db, till, input.storeId);
  const basket = parseBasket(input);
  const expiresAt = after(at, parseInput(timeOut, input).seconds * SECOND);
  const request = { scope: `basketHold/${till.id}`, key: keyOf(input), input: [store.id, basket, input.seconds] };

  const id = await db.$transaction((tx) =>
    once(tx, request, async (id) => {
      const quote = await quoteBasket(tx, { store, tillId: till.id, at }, basket, { lock: true });
      requireUsable(quote.claims);
      const prices = Object.fromEntries(quote.lines.map(({ gtin, label, unitMinor }) => [label ?? gtin, unitMinor]));
      await tx.hold.create({ data: { id, tillId: till.id, at, expiresAt, prices, summary: summaryOf(quote) } });
      await keepOffers(tx, quote.claims, { holdId: id, heldBy: till.id, heldUntil: expiresAt });
    }),
  );
  return db.hold.findUniqueOrThrow({ where: { id } });
}

/** Locks one of the till's holds, which must still be in force. */
export async function lockHold(tx: Transaction, tillId: string, id: string, now: Date): Promise<Hold> {
  const [row] = await tx.$queryRaw<
    Hold[]
  >`SELECT * FROM "Hold" WHERE id = ${id} AND "tillId" = ${tillId} FOR NO KEY UPDATE`;
  const hold = found(row, "hold of this till", "holdId");
  if (hold.expiresAt <= now)
    throw new Refusal(
      "HOLD_ENDED",
      "The hold has been settled or released, or has run out. Quote the basket again.",
      "holdId",
    );
  return hold;
}

/** Lets go of what the hold still has. Doing it again changes nothing. */
export async function releaseHold(tx: Transaction, tillId: string, id: string, now: Date): Promise<void> {
  const hold = found(await tx.hold.findFirst({ where: { id, tillId } }), "hold of this till", "holdId");
  if (hold.expiresAt > now) await tx.hold.update({ where: { id }, data: { expiresAt: hold.at } });
  await letOffersGo(tx, id);
}

/** Holds the locked offers that apply. A membership serves one basket, so its other benefits are held with them. */
export async function keepOffers(
  tx: Transaction,
  claims: readonly Claim[],
  hold: Pick<Offer, keyof typeof NOT_HELD>,
): Promise<void> {
  const ids = claims.flatMap(({ offer, outcome }) =>
    offer && outcome && (outcome.applied || offer.proofId) ? [offer.id] : [],
  );
  await tx.offer.updateMany({ where: { id: { in: ids } }, data: hold });
}

/** Gives the offers that a hold had, locked. */
export async function letOffersGo(tx: Transaction, holdId: string): Promise<Offer[]> {
  const offers = await tx.$queryRaw<
    Offer[]
  >`SELECT * FROM "Offer" WHERE "holdId" = ${holdId} ORDER BY id FOR NO KEY UPDATE`;
  await tx.offer.updateMany({ where: { holdId }, data: NOT_HELD });
  return offers;
}
