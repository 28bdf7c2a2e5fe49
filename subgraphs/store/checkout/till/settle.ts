import type { Hold } from "../../../../generated/prisma/store/client.ts";
import type { BasketSettleInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { fingerprintOf, idempotently } from "../../../../platform/database/idempotency.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Basket, idempotencyKeyOf, ownStore, parseBasket } from "./basket.ts";
import { requireUsable, type TillContext } from "./claims.ts";
import { areStillHeld, fromStored } from "./deductions.ts";
import { heldAmountsOf, heldPrices, holdEndedRefusal, lockHeldOffers, lockHold, ownHold, releaseHold } from "./hold.ts";
import { identifyLines } from "./identify.ts";
import { type IdentifiedShopper, identifyShopper } from "./identify-shopper.ts";
import { totalOfAll } from "./line.ts";
import { quoteBasket } from "./quote.ts";
import { type PricedSale, parseReferences, recordSale, type Sale, saleById } from "./sale.ts";
import { lockSaleKey, requireSameGoods } from "./sale-key.ts";
import { storedSummary } from "./summary.ts";
import { checkCredit, creditAtTill, lockCredit } from "./tender.ts";

/**
 * Records a sale, redeems its offers and takes its credit, in one transaction. With `past`, it records an earlier
 * purchase of a given shopper, for sample data.
 */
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
  const references = parseReferences(input);
  const key = idempotencyKeyOf(input);
  const idempotencyInput = [
    store.id,
    basket.idempotencyInput,
    input.holdId,
    ...(references.reference ? [references.reference] : []),
  ];

  const id = await db.$transaction(async (tx) => {
    const { saleReport, creditSpend } = await lockSaleKey(tx, tillId, key, input.holdId);
    // The till stopped waiting for this request, and has already reported the sale late.
    if (saleReport) {
      if (basket.lines.length > 0) {
        const reported = await saleById(tx, saleReport);
        requireSameGoods(reported, await identifyLines(tx, store, basket.lines, { hasHappened: true }));
      }
      return saleReport;
    }
    return idempotently(tx, { scope: `basketSettle/${tillId}`, key, input: idempotencyInput }, async (id) => {
      const tillContext = { store, tillId, at, holdId: input.holdId ?? undefined };
      const priced = await priceSale(tx, tillContext, basket);
      if (past) await tx.shopper.createMany({ data: { id: past.shopperId }, skipDuplicates: true });
      await recordSale(tx, { ...priced, ...references, ...past, id, store, tillId, at, creditId: creditSpend }, at);
      if (tillContext.holdId) await releaseHold(tx, tillId, tillContext.holdId, id);
    });
  });
  return saleById(db, id);
}

async function priceSale(tx: Transaction, tillContext: TillContext, basket: Basket): Promise<PricedSale> {
  const { tillId, holdId, at } = tillContext;
  // The shopper must be locked before the hold, so first read the hold without a lock to find the shopper.
  const unlockedHold = holdId ? await ownHold(tx, tillId, holdId) : undefined;
  const credit = basket.credit ?? Number(unlockedHold?.credit ?? 0);
  const shopper = shopperUnderHold(await identifyShopper(tx, basket, unlockedHold?.at ?? at), unlockedHold, credit);
  await lockCredit(tx, shopper, credit);
  const hold = holdId ? await lockHold(tx, tillId, holdId) : undefined;
  if (hold && hold.expiresAt <= at) throw await holdEndedRefusal(tx, hold);
  // Held credit is lost only if this till has spent it on another basket, or if the shopper has been erased.
  const isCreditHeld = hold && credit > 0 && credit <= hold.credit;
  if (isCreditHeld && ((await creditAtTill(tx, shopper, tillContext)) ?? 0) < credit)
    throw await holdEndedRefusal(tx, hold);

  const priced =
    (hold && (await priceAsHeld(tx, hold, basket))) ?? (await priceWithQuote(tx, tillContext, basket, shopper, hold));
  await checkCredit(tx, shopper, tillContext, credit, totalOfAll(priced.lines));
  return { ...priced, shopperId: shopper?.shopperId ?? priced.shopperId, credit };
}

/**
 * The shopper of a held sale. The till need not identify them again, and needs their code only for more credit than the
 * hold has reserved.
 */
function shopperUnderHold(
  shopper: IdentifiedShopper | undefined,
  hold: Hold | undefined,
  credit: number,
): IdentifiedShopper | undefined {
  if (!hold?.shopperId) return shopper;
  if (shopper && shopper.shopperId !== hold.shopperId)
    throw new Refusal(
      "STATE_CONFLICT",
      "This hold is another shopper's. Release it, and hold the basket again.",
      "holdId",
    );
  return { shopperId: hold.shopperId, maySpendCredit: shopper?.maySpendCredit || credit <= hold.credit };
}

/** Prices the held basket exactly as it was held, whatever has changed since. Undefined if the basket is different. */
async function priceAsHeld(
  tx: Transaction,
  hold: Hold,
  { lines, offerCodes }: Basket,
): Promise<PricedSale | undefined> {
  if (hold.deductions === null || (lines.length > 0 && fingerprintOf(lines) !== hold.linesFingerprint))
    return undefined;
  const offers = await lockHeldOffers(tx, hold.id);
  const isHeld = (code: string): boolean => offers.some((offer) => offer.code === code);
  if (lines.length > 0 && !offerCodes.every(isHeld)) return undefined;
  const deductions = fromStored(hold.deductions, offers);
  if (!(await areStillHeld(tx, deductions))) throw await holdEndedRefusal(tx, hold);
  const unheldIndex = offerCodes.findIndex((code) => !isHeld(code));
  if (unheldIndex >= 0) {
    const message = "This code is not part of the hold. Leave it out, or send the lines too.";
    throw new Refusal("INVALID_INPUT", message, "offerCodes", String(unheldIndex));
  }
  return { lines: storedSummary.parse(hold.summary).lines, deductions, shopperId: deductions[0]?.offer?.shopperId };
}

/** Prices a basket that has no hold, or that differs from its hold. The hold's prices still apply. */
async function priceWithQuote(
  tx: Transaction,
  tillContext: TillContext,
  basket: Basket,
  shopper: IdentifiedShopper | undefined,
  hold: Hold | undefined,
): Promise<PricedSale> {
  if (basket.lines.length === 0) throw new Refusal("INVALID_INPUT", "This hold needs its lines again.", "lines");
  const fixedPrices = hold && heldPrices.parse(hold.prices);
  const quote = await quoteBasket(tx, tillContext, basket, {
    ...shopper,
    fixedPrices,
    held: hold && heldAmountsOf(hold),
    lock: true,
  });
  requireUsable(quote.claims);
  return quote;
}
