import { z } from "zod";
import { type Hold, type Offer, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { BasketHoldInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { fingerprintOf, idempotently } from "../../../../platform/database/idempotency.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput, wholeOr } from "../../../../platform/input/parse.ts";
import { after, SECOND } from "../../../../platform/runtime/clock.ts";
import { hold } from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { keyOf, ownStore, parseBasket } from "./basket.ts";
import { requireUsable } from "./claims.ts";
import { redeemedIn, toStored } from "./deductions.ts";
import { presenterOf } from "./identify-shopper.ts";
import { goodsOf, totalOfAll } from "./line.ts";
import { type Quote, quoteBasket } from "./quote.ts";
import { storedSummary, summaryOf } from "./summary.ts";
import { checkCredit, lockCredit } from "./tender.ts";

const timeOut = z.object({ seconds: wholeOr(300, 1, 1800) });

export const heldPrices = z.record(z.string(), z.int());

export const NOT_HELD = { holdId: null, heldBy: null, heldUntil: null };

/** Keeps a basket's prices, offers and credit for one till while the shopper pays. */
export async function holdBasket({ db, clock }: Runtime, till: Caller, input: BasketHoldInput): Promise<Hold> {
  const at = clock();
  const tillId = till.id;
  const store = await ownStore(db, till, input.storeId);
  const basket = parseBasket(input, store);
  const credit = basket.credit ?? 0;
  const expiresAt = after(at, parseInput(timeOut, input).seconds * SECOND);
  const request = {
    scope: `basketHold/${tillId}`,
    key: keyOf(input),
    input: [store.id, basket.identity, input.seconds],
  };

  const id = await db.$transaction((tx) =>
    idempotently(tx, request, async (id) => {
      const counter = { store, tillId, at };
      const presenter = await presenterOf(tx, basket, at);
      await lockCredit(tx, presenter, credit);
      const quote = await quoteBasket(tx, counter, basket, { ...presenter, lock: true });
      requireUsable(quote.claims);
      await checkCredit(tx, presenter, counter, credit, totalOfAll(quote.lines));
      const prices = quote.lines.flatMap((line) =>
        line.shelfMinor === null ? [] : [[goodsOf(line), line.shelfMinor]],
      );
      await tx.hold.create({
        data: {
          id,
          tillId,
          at,
          expiresAt,
          credit,
          shopperId: quote.shopperId,
          linesFingerprint: fingerprintOf(basket.lines),
          prices: Object.fromEntries(prices),
          summary: summaryOf(quote, credit),
          deductions: toStored(quote.deductions),
        },
      });
      await keepOffers(tx, quote, { holdId: id, heldBy: tillId, heldUntil: expiresAt });
    }),
  );
  return db.hold.findUniqueOrThrow({ where: { id } });
}

export async function ownHold(db: Transaction, tillId: string, id: string): Promise<Hold> {
  return found(await db.hold.findFirst({ where: { id, tillId } }), "hold of this till", "holdId");
}

/** What each offer that applied took off, by its code. */
export function heldOffers(hold: Hold): Map<string, number> {
  const applied = storedSummary.parse(hold.summary).offers.filter(({ verdict }) => verdict === "APPLIED");
  return new Map(applied.map(({ code, minor }) => [code, minor]));
}

export async function holdEnded(db: Transaction, { receiptId }: Hold): Promise<Refusal> {
  const refusal = (message: string): Refusal => new Refusal("HOLD_ENDED", message, "holdId");
  if (!receiptId) {
    return refusal(
      "The hold has ended, or has lost an offer or its credit. If the shopper has paid, report the sale late with this holdId. " +
        "Otherwise release the hold and quote the basket again.",
    );
  }
  const isVoided = (await db.receipt.count({ where: { id: receiptId, voidedAt: { not: null } } })) > 0;
  return refusal(
    isVoided
      ? `The hold was settled as receipt ${receiptId}, which has been voided. Quote the basket again.`
      : `The hold has been settled, as receipt ${receiptId}. Do not charge for it again.`,
  );
}

export async function lockHold(tx: Transaction, tillId: string, id: string): Promise<Hold> {
  await tx.$executeRaw`SELECT FROM "Hold" WHERE id = ${id} AND "tillId" = ${tillId} FOR NO KEY UPDATE`;
  return ownHold(tx, tillId, id);
}

/** Releases a hold that its till no longer needs. */
export function cancelHold({ db }: Runtime, tillId: string, id: string): Promise<void> {
  return db.$transaction((tx) => releaseHold(tx, tillId, id));
}

/** Lets go of what the hold still has, as it is given up or has become the sale `receiptId`. Doing it again changes nothing. */
export async function releaseHold(tx: Transaction, tillId: string, id: string, receiptId?: string): Promise<void> {
  const { at } = await ownHold(tx, tillId, id);
  await tx.hold.update({ where: { id }, data: { expiresAt: at, receiptId } });
  await letOffersGo(tx, id);
}

/**
 * Holds the locked offers that apply, with as much of their budgets as they need. A membership serves one basket, so its
 * other benefits are held with them.
 */
export async function keepOffers(
  tx: Transaction,
  { claims, deductions }: Quote,
  held: Pick<Offer, keyof typeof NOT_HELD>,
): Promise<void> {
  const ids = claims.flatMap(({ offer, outcome }) =>
    offer && outcome && (outcome.applied || offer.proofId) ? [offer.id] : [],
  );
  await tx.offer.updateMany({ where: { id: { in: ids } }, data: held });
  await hold(
    tx,
    redeemedIn(deductions).filter(({ offer, minor }) => minor > offer.heldMinor),
  );
}

export function lockHeldOffers(tx: Transaction, holdId: string): Promise<Offer[]> {
  return tx.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE "holdId" = ${holdId} ORDER BY id FOR NO KEY UPDATE`;
}

export async function letOffersGo(tx: Transaction, holdId: string): Promise<void> {
  const offers = await lockHeldOffers(tx, holdId);
  if (offers.length === 0) return;
  await tx.offer.updateMany({ where: { holdId }, data: NOT_HELD });
  await reserveAsSaved(tx, offers);
}

/** Frees what holds that have run out had reserved on top. Their offers still name them, for a late sale. */
export async function freeEndedHolds({ db, clock }: Runtime): Promise<void> {
  const ended = Prisma.sql`state = 'ACCEPTED' AND "heldMinor" > "maxMinor" AND "heldUntil" <= ${clock()}`;
  if ((await db.$queryRaw<unknown[]>`SELECT id FROM "Offer" WHERE ${ended} LIMIT 1`).length === 0) return;
  await db.$transaction(async (tx) =>
    reserveAsSaved(tx, await tx.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE ${ended} FOR NO KEY UPDATE SKIP LOCKED`),
  );
}

/** Those that were not used go back to reserving what they did when they were saved. */
async function reserveAsSaved(tx: Transaction, offers: readonly Offer[]): Promise<void> {
  const raised = offers.filter(({ state, heldMinor, maxMinor }) => state === "ACCEPTED" && heldMinor > maxMinor);
  await hold(
    tx,
    raised.map((offer) => ({ offer, minor: Number(offer.maxMinor), count: 1 })),
  );
}
