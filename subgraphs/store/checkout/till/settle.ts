import type { Hold } from "../../../../generated/prisma/store/client.ts";
import type { BasketSettleInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { fingerprintOf, idempotently } from "../../../../platform/database/idempotency.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Basket, keyOf, ownStore, parseBasket } from "./basket.ts";
import { type Counter, requireUsable } from "./claims.ts";
import { areStillHeld, fromStored } from "./deductions.ts";
import { heldOffers, heldPrices, holdEnded, lockHeldOffers, lockHold, ownHold, releaseHold } from "./hold.ts";
import { identifyLines } from "./identify.ts";
import { type Presenter, presenterOf } from "./identify-shopper.ts";
import { totalOfAll } from "./line.ts";
import { quoteBasket } from "./quote.ts";
import { type PricedSale, recordSale, referencesIn, type Sale, saleById } from "./sale.ts";
import { lockSaleKey, requireSameGoods } from "./sale-key.ts";
import { storedSummary } from "./summary.ts";
import { checkCredit, creditAtTill, lockCredit } from "./tender.ts";

/** Records a sale, redeems its offers and takes its credit, all or nothing. `past` makes it a known shopper's earlier purchase. */
export async function settleBasket(
  { db, clock }: Runtime,
  till: Caller,
  input: BasketSettleInput,
  past?: { shopperId: string; at: Date },
): Promise<Sale> {
  const at = past?.at ?? clock();
  const tillId = till.id;
  const store = await ownStore(db, till, input.storeId);
  const basket = parseBasket(input, store);
  const references = referencesIn(input);
  const key = keyOf(input);
  const identity = [store.id, basket.identity, input.holdId, ...(references.reference ? [references.reference] : [])];

  const id = await db.$transaction(async (tx) => {
    const { saleReport, creditSpend } = await lockSaleKey(tx, tillId, key, input.holdId);
    // The till gave up waiting for this request, and has since said what it charged.
    if (saleReport) {
      if (basket.lines.length > 0)
        requireSameGoods(
          await saleById(tx, saleReport),
          await identifyLines(tx, store, basket.lines, { hasHappened: true }),
        );
      return saleReport;
    }
    return idempotently(tx, { scope: `basketSettle/${tillId}`, key, input: identity }, async (id) => {
      const counter = { store, tillId, at, holdId: input.holdId ?? undefined };
      const priced = await priceSale(tx, counter, basket);
      if (past) await tx.shopper.createMany({ data: { id: past.shopperId }, skipDuplicates: true });
      await recordSale(tx, { ...priced, ...references, ...past, id, store, tillId, at, creditId: creditSpend }, at);
      if (counter.holdId) await releaseHold(tx, tillId, counter.holdId, id);
    });
  });
  return saleById(db, id);
}

async function priceSale(tx: Transaction, counter: Counter, basket: Basket): Promise<PricedSale> {
  const { tillId, holdId, at } = counter;
  const unlocked = holdId ? await ownHold(tx, tillId, holdId) : undefined;
  const credit = basket.credit ?? Number(unlocked?.credit ?? 0);
  const presenter = withHold(await presenterOf(tx, basket, unlocked?.at ?? at), unlocked, credit);
  await lockCredit(tx, presenter, credit);
  const hold = holdId ? await lockHold(tx, tillId, holdId) : undefined;
  if (hold && hold.expiresAt <= at) throw await holdEnded(tx, hold);
  // Held credit is lost only if this till has spent it on another basket, or if the shopper has been erased.
  const isCreditHeld = hold && credit > 0 && credit <= hold.credit;
  if (isCreditHeld && ((await creditAtTill(tx, presenter, counter)) ?? 0) < credit) throw await holdEnded(tx, hold);

  const priced = (hold && (await asHeld(tx, hold, basket))) ?? (await asQuoted(tx, counter, basket, presenter, hold));
  await checkCredit(tx, presenter, counter, credit, totalOfAll(priced.lines));
  return { ...priced, shopperId: presenter?.shopperId ?? priced.shopperId, credit };
}

/** A sale need not name the shopper of its hold again, nor show their code for the credit that the hold keeps. */
function withHold(presenter: Presenter | undefined, hold: Hold | undefined, credit: number): Presenter | undefined {
  if (!hold?.shopperId) return presenter;
  if (presenter && presenter.shopperId !== hold.shopperId)
    throw new Refusal(
      "STATE_CONFLICT",
      "This hold is another shopper's. Release it, and hold the basket again.",
      "holdId",
    );
  return { shopperId: hold.shopperId, maySpendCredit: presenter?.maySpendCredit || credit <= hold.credit };
}

/** The held basket is sold exactly as it was priced, whatever has changed since. Undefined for another basket. */
async function asHeld(tx: Transaction, hold: Hold, { lines, offerCodes }: Basket): Promise<PricedSale | undefined> {
  if (hold.deductions === null || (lines.length > 0 && fingerprintOf(lines) !== hold.linesFingerprint))
    return undefined;
  const offers = await lockHeldOffers(tx, hold.id);
  const isHeld = (code: string): boolean => offers.some((offer) => offer.code === code);
  if (lines.length > 0 && !offerCodes.every(isHeld)) return undefined;
  const deductions = fromStored(hold.deductions, offers);
  if (!(await areStillHeld(tx, deductions))) throw await holdEnded(tx, hold);
  const stray = offerCodes.findIndex((code) => !isHeld(code));
  if (stray >= 0) {
    const message = "This code is not part of the hold. Leave it out, or send the lines too.";
    throw new Refusal("INVALID_INPUT", message, "offerCodes", String(stray));
  }
  return { lines: storedSummary.parse(hold.summary).lines, deductions, shopperId: deductions[0]?.offer?.shopperId };
}

async function asQuoted(
  tx: Transaction,
  counter: Counter,
  basket: Basket,
  presenter: Presenter | undefined,
  hold: Hold | undefined,
): Promise<PricedSale> {
  if (basket.lines.length === 0) throw new Refusal("INVALID_INPUT", "This hold needs its lines again.", "lines");
  const agreed = hold && heldPrices.parse(hold.prices);
  const quote = await quoteBasket(tx, counter, basket, {
    ...presenter,
    agreed,
    held: hold && heldOffers(hold),
    lock: true,
  });
  requireUsable(quote.claims);
  return quote;
}
