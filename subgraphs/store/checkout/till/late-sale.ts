import { z } from "zod";
import { minorIn } from "../../../../domain/campaigns/terms.ts";
import { price } from "../../../../domain/money/input.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { BASKET_LIMITS } from "../../../../domain/pricing/input.ts";
import type { Hold, Store } from "../../../../generated/prisma/store/client.ts";
import type { ReportedOfferInput, SaleReportInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { normalizeCode } from "../../../../platform/crypto/codes.ts";
import { idempotently } from "../../../../platform/database/idempotency.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { list, parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY, MINUTE } from "../../../../platform/runtime/clock.ts";
import { lockAllowances } from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Basket, canonicalBarcode, idempotencyKeyOf, ownStore, parseBasket, requireLines } from "./basket.ts";
import type { Claim, TillContext } from "./claims.ts";
import { withOverBudget } from "./deductions.ts";
import { heldAmountsOf, heldPrices, lockHold, ownHold, releaseHold } from "./hold.ts";
import { type BasketLine, identifyLines } from "./identify.ts";
import { identifyShopper } from "./identify-shopper.ts";
import { assignFunding, fundedByStore, mayBeWorthMore, type TakenOff, withDiscounts } from "./late-offers.ts";
import { amountOf, totalOfAll } from "./line.ts";
import { offersByCode, priceClaims } from "./quote.ts";
import { creditOf, type PricedSale, parseReferences, recordSale, type Sale, saleById } from "./sale.ts";
import { haveSameTotals, lockSaleKey, requireSameGoods } from "./sale-key.ts";
import { creditAtTill, lockCredit, requireWithinTotal } from "./tender.ts";
import { lockForVoid, undoSale } from "./void.ts";

export const MAX_LATENESS = 30 * DAY;
/** A till's clock may be a little ahead. */
const CLOCK_SKEW = 5 * MINUTE;

const reportedOffer = z.object({
  code: z.string().transform(normalizeCode),
  discount: price.nullish(),
} satisfies Record<keyof ReportedOfferInput, z.ZodType>);

const offersInput = z.object({ offers: list(reportedOffer, BASKET_LIMITS.reportedOffers).nullish() });

/** What a till says that it charged. `offers` is null if the till did not list them. */
type Report = Basket & { offers: TakenOff | null };

/**
 * Records a sale that a till made while it was offline, as the till charged it. The sale has already happened, so it is
 * never refused because of an offer or an item.
 */
export async function reportSale({ db, clock }: Runtime, till: Caller, input: SaleReportInput): Promise<Sale> {
  const now = clock();
  const { at, holdId } = input;
  const tillId = till.id;
  const store = await ownStore(db, till, input.storeId);
  const report = parseReport(input, store);
  const references = parseReferences(input);
  const key = idempotencyKeyOf(input);

  const id = await db.$transaction(async (tx) => {
    const { basketSettle, saleReport, creditSpend } = await lockSaleKey(tx, tillId, key, holdId);
    // The server may have settled the sale just before the till lost its connection. If that sale matches the report,
    // it is kept. If only the goods match, it is voided and recorded again.
    const hold = holdId && !saleReport ? await ownHold(tx, tillId, holdId) : undefined;
    const settledId = saleReport ? undefined : (hold?.receiptId ?? basketSettle);
    const settled = settledId ? await lockForVoid(tx, settledId) : undefined;
    if (settled) {
      const lines = await identifyLines(tx, store, report.lines, { hasHappened: true });
      requireSameGoods(settled, lines, settled.id === basketSettle ? undefined : settledWithOtherGoods);
      if (await matchesReport(tx, settled, lines, report)) return settled.id;
    }

    const request = { scope: `saleReport/${tillId}`, key, input: idempotencyInputOf(input, report) };
    return idempotently(tx, request, async (id) => {
      if (at > after(now, CLOCK_SKEW) || at < after(now, -MAX_LATENESS))
        throw new Refusal("INVALID_INPUT", `A sale can be reported from the last ${MAX_LATENESS / DAY} days.`, "at");
      if (settled && !settled.voidedAt) await undoSale(tx, settled, now);
      // The earlier settlement released the hold's offers, so check them as of the time of the hold.
      const shownAt = settled && hold ? hold.at : at;
      const priced = await priceReport(tx, { store, tillId, at: shownAt }, report, hold, now);
      await recordSale(tx, { ...priced, ...references, id, store, tillId, at, creditId: creditSpend }, now);
      if (hold) await releaseHold(tx, tillId, hold.id, id);
    });
  });
  return saleById(db, id);
}

function settledWithOtherGoods(): Refusal {
  const message = "This hold was settled with other goods. To report another sale, leave out the holdId.";
  return new Refusal("STATE_CONFLICT", message, "holdId");
}

function parseReport(input: SaleReportInput, store: Store): Report {
  requireLines(input);
  const { offers: reportedOffers } = parseInput(offersInput, input);
  const offers = new Map<string, number | undefined>();
  for (const [index, { code, discount }] of (reportedOffers ?? []).entries()) {
    const minor = discount ? minorIn(store.currency, discount, "offers", String(index), "discount") : undefined;
    // A till may list an offer once for each of its lines.
    offers.set(code, minor === undefined ? offers.get(code) : minor + (offers.get(code) ?? 0));
  }
  return { ...parseBasket(input, store), offers: reportedOffers ? offers : null };
}

/** What a retry with the same idempotency key must match. Its hash is stored, so do not change its shape. */
function idempotencyInputOf(
  { storeId, at, lines = [], holdId, reference }: SaleReportInput,
  { idempotencyInput, offers }: Report,
): unknown[] {
  const prices = lines.flatMap(({ barcode, unitPrice }) =>
    unitPrice ? [[canonicalBarcode(barcode), unitPrice.minor]] : [],
  );
  return [
    storeId,
    at,
    idempotencyInput,
    Object.fromEntries(prices),
    [...(offers ?? [])],
    ...(holdId || reference ? [holdId, reference] : []),
  ];
}

/**
 * Whether a settled sale has the prices, credit and offers that the till reports. They can differ, because a till that
 * got no response may have sold the goods without offers.
 */
async function matchesReport(
  tx: Transaction,
  sale: Sale,
  lines: readonly BasketLine[],
  { lines: sentLines, offers, credit }: Report,
): Promise<boolean> {
  const statesPrices = sentLines.every(({ amount }) => amount !== null);
  if (statesPrices && !haveSameTotals(amountOf, sale, lines)) return false;
  if (credit !== null && credit !== creditOf(sale).paid) return false;
  if (!offers) return true;

  // A membership's code without an amount stands for all its benefits. With an amount, it stands for only one.
  const foundOffers = await offersByCode(tx, [...offers.keys()]);
  const withoutAmount = foundOffers.filter(({ code }) => code && offers.has(code) && offers.get(code) === undefined);
  const shownOffers = foundOffers.filter(
    ({ code, proofId }) => offers.has(code ?? "") || withoutAmount.some((offer) => offer.proofId === proofId),
  );
  const amountGivenFor = (code: string): number => {
    const offerId = shownOffers.find((offer) => offer.code === code)?.id;
    return sum(sale.shares.filter((share) => offerId && share.offerId === offerId).map(({ minor }) => Number(minor)));
  };
  return (
    sale.shares.every(({ offerId, rebate }) => rebate || shownOffers.some(({ id }) => id === offerId)) &&
    [...offers].every(([code, minor]) =>
      minor === undefined ? amountGivenFor(code) > 0 : amountGivenFor(code) === minor,
    )
  );
}

/** Prices a reported sale. Whatever the report leaves out is taken from its hold. */
async function priceReport(
  tx: Transaction,
  tillContext: TillContext,
  report: Report,
  hold: Hold | undefined,
  now: Date,
): Promise<PricedSale> {
  const { store, tillId, at } = tillContext;
  const wantedCredit = report.credit ?? Number(hold?.credit ?? 0);
  const shopper =
    hold?.shopperId && wantedCredit <= hold.credit
      ? { shopperId: hold.shopperId, maySpendCredit: true }
      : await identifyShopper(tx, report, hold?.at ?? at, true);
  await lockCredit(tx, shopper, wantedCredit);
  if (hold) await lockHold(tx, tillId, hold.id);
  const heldAmounts = hold && heldAmountsOf(hold);
  const takenOff: TakenOff = report.offers ?? heldAmounts ?? new Map();

  const foundOffers = await offersByCode(tx, [...takenOff.keys()], true);
  await lockAllowances(
    tx,
    foundOffers.flatMap(({ allowances }) => allowances),
  );
  const fixedPrices = hold && heldPrices.parse(hold.prices);
  const basketLines = await identifyLines(tx, store, report.lines, {
    fixedPrices,
    hasHappened: true,
  });
  const shownOffers = [...takenOff.keys()].map((code, index): Claim => {
    const offer = foundOffers.find((candidate) => candidate.code === code) ?? null;
    return { code, index, offer, verdict: offer ? "APPLIED" : "UNKNOWN_CODE" };
  });
  const { claims } = priceClaims(store, basketLines, shownOffers, heldAmounts);
  const funded = await assignFunding(tx, tillContext, now, basketLines, claims, takenOff);
  const offerDeductions = await withOverBudget(tx, funded);

  const total = totalOfAll(withDiscounts(basketLines, offerDeductions));
  if (!mayBeWorthMore(basketLines)) requireWithinTotal(wantedCredit, total);
  const tendered = Math.min(wantedCredit, Math.max(total, 0));
  const available = wantedCredit > 0 ? await creditAtTill(tx, shopper, { ...tillContext, at: now }) : 0;
  const credit = Math.min(tendered, available ?? 0);
  // Credit that the shopper did not have becomes a discount from the store, so that a refund does not pay it out.
  const missingCredit = { flag: "OVERRUN", minor: tendered - credit, lines: [] } as const;
  const deductions =
    missingCredit.minor > 0
      ? [...offerDeductions, fundedByStore(basketLines, offerDeductions, missingCredit)]
      : offerDeductions;
  const offersOwner = offerDeductions.find(({ flag }) => !flag)?.offer?.shopperId;
  const shopperId = credit > 0 ? shopper?.shopperId : (offersOwner ?? shopper?.shopperId);
  return { shopperId, lines: withDiscounts(basketLines, deductions), deductions, credit };
}
