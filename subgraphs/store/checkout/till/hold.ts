import { z } from "zod";
import { type Hold, type Offer, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { BasketHoldInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { fingerprintOf, idempotently } from "../../../../platform/database/idempotency.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput, wholeNumberOr } from "../../../../platform/input/parse.ts";
import { after, SECOND } from "../../../../platform/runtime/clock.ts";
import { setReservations } from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { idempotencyKeyOf, ownStore, parseBasket } from "./basket.ts";
import { requireUsable } from "./claims.ts";
import { redeemedIn, toStored } from "./deductions.ts";
import { identifyShopper } from "./identify-shopper.ts";
import { goodsOf, totalOfAll } from "./line.ts";
import { type Quote, quoteBasket } from "./quote.ts";
import { storedSummary, summaryOf } from "./summary.ts";
import { checkCredit, lockCredit } from "./tender.ts";

const timeoutInput = z.object({ seconds: wholeNumberOr(300, 1, 1800) });

/** The catalogue prices that a hold has fixed, in minor units, by `goodsOf`. */
export const heldPrices = z.record(z.string(), z.int());

export const NOT_HELD = { holdId: null, heldBy: null, heldUntil: null };

/** Reserves a basket's prices, offers and credit for one till while the shopper pays. */
export async function holdBasket({ db, clock }: Runtime, till: Caller, input: BasketHoldInput): Promise<Hold> {
  const at = clock();
  const tillId = till.id;
  const store = await ownStore(db, till, input.storeId);
  const basket = parseBasket(input, store);
  const credit = basket.credit ?? 0;
  const expiresAt = after(at, parseInput(timeoutInput, input).seconds * SECOND);
  const request = {
    scope: `basketHold/${tillId}`,
    key: idempotencyKeyOf(input),
    input: [store.id, basket.idempotencyInput, input.seconds],
  };

  const id = await db.$transaction((tx) =>
    idempotently(tx, request, async (id) => {
      const tillContext = { store, tillId, at };
      const shopper = await identifyShopper(tx, basket, at);
      await lockCredit(tx, shopper, credit);
      const quote = await quoteBasket(tx, tillContext, basket, { ...shopper, lock: true });
      requireUsable(quote.claims);
      await checkCredit(tx, shopper, tillContext, credit, totalOfAll(quote.lines));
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
      await holdOffers(tx, quote, { holdId: id, heldBy: tillId, heldUntil: expiresAt });
    }),
  );
  return db.hold.findUniqueOrThrow({ where: { id } });
}

export async function ownHold(db: Transaction, tillId: string, id: string): Promise<Hold> {
  return requireFound(await db.hold.findFirst({ where: { id, tillId } }), "hold of this till", "holdId");
}

/** The amount of each offer that applied to the held basket, by the offer's code. */
export function heldAmountsOf(hold: Hold): Map<string, number> {
  const applied = storedSummary.parse(hold.summary).offers.filter(({ verdict }) => verdict === "APPLIED");
  return new Map(applied.map(({ code, minor }) => [code, minor]));
}

/** The refusal for a hold that can no longer be settled. It tells the till what to do next. */
export async function holdEndedRefusal(db: Transaction, { receiptId }: Hold): Promise<Refusal> {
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

/**
 * Ends a hold and releases its offers, because the till gave it up or it has become the sale `receiptId`. It is safe to
 * call this again.
 */
export async function releaseHold(tx: Transaction, tillId: string, id: string, receiptId?: string): Promise<void> {
  const { at } = await ownHold(tx, tillId, id);
  // `expiresAt` equal to `at` marks a released hold. prune.ts relies on that.
  await tx.hold.update({ where: { id }, data: { expiresAt: at, receiptId } });
  await releaseOffers(tx, id);
}

/**
 * Holds the offers that apply, and reserves as much of their budgets as this basket needs. The caller must have locked
 * the offers. A membership can be used for only one basket, so its other benefits are held too.
 */
export async function holdOffers(
  tx: Transaction,
  { claims, deductions }: Quote,
  holdFields: Pick<Offer, keyof typeof NOT_HELD>,
): Promise<void> {
  const ids = claims.flatMap(({ offer, outcome }) =>
    offer && outcome && (outcome.applied || offer.proofId) ? [offer.id] : [],
  );
  await tx.offer.updateMany({ where: { id: { in: ids } }, data: holdFields });
  await setReservations(
    tx,
    redeemedIn(deductions).filter(({ offer, minor }) => minor > offer.heldMinor),
  );
}

export function lockHeldOffers(tx: Transaction, holdId: string): Promise<Offer[]> {
  return tx.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE "holdId" = ${holdId} ORDER BY id FOR NO KEY UPDATE`;
}

export async function releaseOffers(tx: Transaction, holdId: string): Promise<void> {
  const offers = await lockHeldOffers(tx, holdId);
  if (offers.length === 0) return;
  await tx.offer.updateMany({ where: { holdId }, data: NOT_HELD });
  await resetReservations(tx, offers);
}

/**
 * Frees the extra budget that expired holds had reserved. The offers keep their `holdId`, because a till may still
 * report the sale late.
 */
export async function freeBudgetsOfExpiredHolds({ db, clock }: Runtime): Promise<void> {
  const ended = Prisma.sql`state = 'ACCEPTED' AND "heldMinor" > "maxMinor" AND "heldUntil" <= ${clock()}`;
  if ((await db.$queryRaw<unknown[]>`SELECT id FROM "Offer" WHERE ${ended} LIMIT 1`).length === 0) return;
  await db.$transaction(async (tx) => {
    const offers = await tx.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE ${ended} FOR NO KEY UPDATE SKIP LOCKED`;
    await resetReservations(tx, offers);
  });
}

/** Lowers what each unused offer reserves in its budgets to the amount that it reserved when it was saved. */
async function resetReservations(tx: Transaction, offers: readonly Offer[]): Promise<void> {
  const raised = offers.filter(({ state, heldMinor, maxMinor }) => state === "ACCEPTED" && heldMinor > maxMinor);
  await setReservations(
    tx,
    raised.map((offer) => ({ offer, minor: Number(offer.maxMinor), count: 1 })),
  );
}
