import { z } from "zod";
import { minorIn } from "../../../../domain/campaigns/terms.ts";
import { price } from "../../../../domain/money/input.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { BASKET_LIMITS } from "../../../../domain/pricing/input.ts";
import type { Hold, Store } from "../../../../generated/prisma/store/client.ts";
import type { SaleReportInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { readCode } from "../../../../platform/crypto/codes.ts";
import { idempotently } from "../../../../platform/database/idempotency.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { list, parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY, MINUTE } from "../../../../platform/runtime/clock.ts";
import { lockAllowances } from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Basket, canonicalBarcode, keyOf, ownStore, parseBasket, requireLines } from "./basket.ts";
import type { Claim, Counter } from "./claims.ts";
import { againstBudgets } from "./deductions.ts";
import { heldOffers, heldPrices, lockHold, ownHold, releaseHold } from "./hold.ts";
import { type BasketLine, identifyLines } from "./identify.ts";
import { presenterOf } from "./identify-shopper.ts";
import { fundedByStore, mayBeWorthMore, type TakenOff, whoPays, withDiscounts } from "./late-offers.ts";
import { amountOf, totalOfAll } from "./line.ts";
import { offersByCode, priceClaims } from "./quote.ts";
import { creditOf, type PricedSale, recordSale, referencesIn, type Sale, saleById } from "./sale.ts";
import { agreeOn, lockSaleKey, requireSameGoods } from "./sale-key.ts";
import { creditAtTill, lockCredit, requireWithinTotal } from "./tender.ts";
import { lockForVoid, undoSale } from "./void.ts";

export const MAX_LATENESS = 30 * DAY;
/** A till's clock may be a little ahead. */
const CLOCK_SKEW = 5 * MINUTE;

const offersInput = z.object({
  offers: list(
    z.object({ code: z.string().transform(readCode), discount: price.nullish() }),
    BASKET_LIMITS.reportedOffers,
  ).nullish(),
});

/** What a till says that it charged. `offers` is null where it does not say. */
type Report = Basket & { offers: TakenOff | null };

/** Records a sale that a till made while it was offline, as it was charged. It has happened, so no offer or item can refuse it. */
export async function reportSale({ db, clock }: Runtime, till: Caller, input: SaleReportInput): Promise<Sale> {
  const now = clock();
  const { at, holdId } = input;
  const tillId = till.id;
  const store = await ownStore(db, till, input.storeId);
  const report = parseReport(input, store);
  const references = referencesIn(input);
  const key = keyOf(input);

  const id = await db.$transaction(async (tx) => {
    const { basketSettle, saleReport, creditSpend } = await lockSaleKey(tx, tillId, key, holdId);
    // The sale may have got through just before the till lost its connection.
    const hold = holdId && !saleReport ? await ownHold(tx, tillId, holdId) : undefined;
    const settledId = saleReport ? undefined : (hold?.receiptId ?? basketSettle);
    const settled = settledId ? await lockForVoid(tx, settledId) : undefined;
    if (settled) {
      const lines = await identifyLines(tx, store, report.lines, { hasHappened: true });
      requireSameGoods(settled, lines, settled.id === basketSettle ? undefined : settledWithOtherGoods);
      if (await wasChargedSo(tx, settled, lines, report)) return settled.id;
    }

    return idempotently(tx, { scope: `saleReport/${tillId}`, key, input: identityOf(input, report) }, async (id) => {
      if (at > after(now, CLOCK_SKEW) || at < after(now, -MAX_LATENESS))
        throw new Refusal("INVALID_INPUT", `A sale can be reported from the last ${MAX_LATENESS / DAY} days.`, "at");
      if (settled && !settled.voidedAt) await undoSale(tx, settled, now);
      // A settlement has let the hold's offers go, so they count as of when they were held.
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
  const { offers: given } = parseInput(offersInput, input);
  const offers = new Map<string, number | undefined>();
  for (const [index, { code, discount }] of (given ?? []).entries()) {
    const minor = discount ? minorIn(store.currency, discount, "offers", String(index), "discount") : undefined;
    // A till may list an offer once for each of its lines.
    offers.set(code, minor === undefined ? offers.get(code) : minor + (offers.get(code) ?? 0));
  }
  return { ...parseBasket(input, store), offers: given ? offers : null };
}

/** Stored keys depend on its form. */
function identityOf(
  { storeId, at, lines = [], holdId, reference }: SaleReportInput,
  { identity, offers }: Report,
): unknown[] {
  const prices = lines.flatMap(({ barcode, unitPrice }) =>
    unitPrice ? [[canonicalBarcode(barcode), unitPrice.minor]] : [],
  );
  return [
    storeId,
    at,
    identity,
    Object.fromEntries(prices),
    [...(offers ?? [])],
    ...(holdId || reference ? [holdId, reference] : []),
  ];
}

/** Whether a sale that got through is as the till says that it charged. A till that waited in vain may have sold without offers. */
async function wasChargedSo(
  tx: Transaction,
  sale: Sale,
  lines: readonly BasketLine[],
  { lines: wanted, offers, credit }: Report,
): Promise<boolean> {
  const statesPrices = wanted.every(({ amount }) => amount !== null);
  if (statesPrices && !agreeOn(amountOf, sale, lines)) return false;
  if (credit !== null && credit !== creditOf(sale).paid) return false;
  if (!offers) return true;

  // A membership's code brings its other benefits too. With an amount, it stands only for its own.
  const found = await offersByCode(tx, [...offers.keys()]);
  const bare = found.filter(({ code }) => code && offers.has(code) && offers.get(code) === undefined);
  const shown = found.filter(
    ({ code, proofId }) => offers.has(code ?? "") || bare.some((offer) => offer.proofId === proofId),
  );
  const givenFor = (code: string): number => {
    const offerId = shown.find((offer) => offer.code === code)?.id;
    return sum(sale.shares.filter((share) => offerId && share.offerId === offerId).map(({ minor }) => Number(minor)));
  };
  return (
    sale.shares.every(({ offerId, rebate }) => rebate || shown.some(({ id }) => id === offerId)) &&
    [...offers].every(([code, minor]) => (minor === undefined ? givenFor(code) > 0 : givenFor(code) === minor))
  );
}

/** What the report leaves unsaid is as its hold had it. */
async function priceReport(
  tx: Transaction,
  counter: Counter,
  report: Report,
  hold: Hold | undefined,
  now: Date,
): Promise<PricedSale> {
  const { store, tillId, at } = counter;
  const wantedCredit = report.credit ?? Number(hold?.credit ?? 0);
  const presenter =
    hold?.shopperId && wantedCredit <= hold.credit
      ? { shopperId: hold.shopperId, maySpendCredit: true }
      : await presenterOf(tx, report, hold?.at ?? at, true);
  await lockCredit(tx, presenter, wantedCredit);
  if (hold) await lockHold(tx, tillId, hold.id);
  const held = hold && heldOffers(hold);
  const takenOff: TakenOff = report.offers ?? held ?? new Map();

  const found = await offersByCode(tx, [...takenOff.keys()], true);
  await lockAllowances(
    tx,
    found.flatMap(({ allowances }) => allowances),
  );
  const agreed = hold && heldPrices.parse(hold.prices);
  const shelf = await identifyLines(tx, store, report.lines, {
    agreed,
    hasHappened: true,
  });
  const shown = [...takenOff.keys()].map((code, index): Claim => {
    const offer = found.find((candidate) => candidate.code === code) ?? null;
    return { code, index, offer, verdict: offer ? "APPLIED" : "UNKNOWN_CODE" };
  });
  const { claims } = priceClaims(store, shelf, shown, held);
  const ofOffers = await againstBudgets(tx, await whoPays(tx, counter, now, shelf, claims, takenOff));

  const total = totalOfAll(withDiscounts(shelf, ofOffers));
  if (!mayBeWorthMore(shelf)) requireWithinTotal(wantedCredit, total);
  const tendered = Math.min(wantedCredit, Math.max(total, 0));
  const available = wantedCredit > 0 ? await creditAtTill(tx, presenter, { ...counter, at: now }) : 0;
  const credit = Math.min(tendered, available ?? 0);
  // No money was taken for credit that the shopper did not have, so none must be refunded for it.
  const lacking = { flag: "OVERRUN", minor: tendered - credit, lines: [] } as const;
  const deductions = lacking.minor > 0 ? [...ofOffers, fundedByStore(shelf, ofOffers, lacking)] : ofOffers;
  const offersOwner = ofOffers.find(({ flag }) => !flag)?.offer?.shopperId;
  const shopperId = credit > 0 ? presenter?.shopperId : (offersOwner ?? presenter?.shopperId);
  return { shopperId, lines: withDiscounts(shelf, deductions), deductions, credit };
}
