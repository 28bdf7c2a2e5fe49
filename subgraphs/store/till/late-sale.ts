import { z } from "zod";
import type { Offer, ReceiptFlag } from "../../../generated/prisma/store/client.ts";
import type { SaleReportInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { canonicalScan } from "../../../platform/barcodes/scan.ts";
import { minorIn } from "../../../platform/campaigns/terms.ts";
import { readCode } from "../../../platform/crypto/codes.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { list, parseInput } from "../../../platform/input/parse.ts";
import { price } from "../../../platform/money/input.ts";
import { allocate, sum } from "../../../platform/money/shares.ts";
import { after, DAY, MINUTE } from "../../../platform/runtime/clock.ts";
import { lockAllowances, reserve } from "../budgets/allowances.ts";
import { isAtLimit } from "../campaigns/audience.ts";
import { allowancesAsAccepted, campaignOf } from "../offers/respond.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { atShelfPrices, type BasketLine, keyOf, MAX_OFFERS, ownStore, parseBasket } from "./basket.ts";
import { type Claim, type Counter, isGoodIn, isRebate, worthOf } from "./claims.ts";
import { offersByCode, priceClaims } from "./quote.ts";
import { type Deduction, recordSale, type Sale, WHOLE_SALE } from "./sale.ts";
import { shopperBehind } from "./shopper-code.ts";

export const MAX_LATENESS = 30 * DAY;
/** A till's clock may be a little ahead. */
const CLOCK_SKEW = 5 * MINUTE;

const amounts = z.object({
  lines: z.array(z.object({ barcode: z.string(), unitPrice: price.nullish() })),
  offers: list(z.object({ code: z.string().transform(readCode), discount: price.nullish() }), MAX_OFFERS).nullish(),
});

/** Records a sale that a till made while it was offline. It has happened, so no offer can refuse it. */
export async function reportSale({ db, clock }: Runtime, till: Caller, input: SaleReportInput): Promise<Sale> {
  const [now, { at }] = [clock(), input];
  const store = await ownStore(db, till, input.storeId);
  const basket = parseBasket(input);
  const { lines, offers } = parseInput(amounts, input);
  const inCurrency = (amount: { minor: number; currency: string }, ...field: (string | number)[]): number =>
    minorIn(store.currency, amount, ...field.map(String));
  const prices = Object.fromEntries(
    lines.flatMap(({ barcode, unitPrice }, index) =>
      unitPrice ? [[canonicalScan(barcode), inCurrency(unitPrice, "lines", index, "unitPrice")]] : [],
    ),
  );
  const given = new Map(
    offers?.map(({ code, discount }, index) => [
      code,
      discount ? inCurrency(discount, "offers", index, "discount") : undefined,
    ]),
  );

  // The sale may have got through just before the till lost its connection.
  const key = keyOf(input);
  const settled = await db.idempotencyKey.findUnique({
    where: { scope_key: { scope: `basketSettle/${till.id}`, key } },
  });
  const id =
    settled?.resultId ??
    (await db.$transaction((tx) =>
      once(
        tx,
        { scope: `saleReport/${till.id}`, key, input: [store.id, at, basket, prices, [...given]] },
        async (id) => {
          if (at > after(now, CLOCK_SKEW) || at < after(now, -MAX_LATENESS)) {
            throw new Refusal(
              "INVALID_INPUT",
              `A sale can be reported from the last ${MAX_LATENESS / DAY} days.`,
              "at",
            );
          }
          const shelf = await atShelfPrices(tx, store, basket, prices);
          const found = await offersByCode(tx, [...given.keys()], true);
          const shown = [...given.keys()].map((code, index): Claim => {
            const offer = found.find((candidate) => candidate.code === code) ?? null;
            return { code, index, offer, verdict: offer ? "APPLIED" : "UNKNOWN_CODE" };
          });
          await lockAllowances(
            tx,
            found.flatMap(({ allowances }) => allowances),
          );

          const deductions = await whoPays(
            tx,
            { store, tillId: till.id, at },
            now,
            shelf,
            priceClaims(shelf, shown).claims,
            given,
          );
          const presenter = basket.shopperCode ? await shopperBehind(tx, basket.shopperCode, at) : undefined;
          const shopperId = deductions.find(({ flag }) => !flag)?.offer?.shopperId ?? presenter;
          const atTheTill = deductions.filter(({ rebate }) => !rebate);
          const priced = shelf.map((line, position) => ({
            ...line,
            discount: sum(atTheTill.map(({ shares }) => shares[position] ?? 0)),
          }));
          await recordSale(tx, { id, store, shopperId, tillId: till.id, at, lines: priced, deductions }, now);
        },
      ),
    ));
  return db.receipt.findUniqueOrThrow({ where: { id }, include: WHOLE_SALE });
}

/** Sets what the till took off against what each offer was good for. The difference is the store's, and is flagged. */
async function whoPays(
  tx: Transaction,
  counter: Counter,
  now: Date,
  shelf: readonly BasketLine[],
  claims: readonly Claim[],
  given: ReadonlyMap<string, number | undefined>,
): Promise<(Deduction & { rebate: boolean })[]> {
  const deductions: (Deduction & { rebate: boolean })[] = [];
  const excesses: { flag: ReceiptFlag; minor: number }[] = [];
  const left = shelf.map(({ unitMinor, quantity }) => unitMinor * quantity);
  const take = (shares: number[]): number[] => {
    for (const [position, share] of shares.entries()) left[position] = (left[position] ?? 0) - share;
    return shares;
  };

  for (const claim of claims) {
    const { offer, outcome, code } = claim;
    const rebate = isRebate(claim);
    const taken = rebate ? worthOf(claim) : (given.get(code) ?? worthOf(claim));
    const due = Math.min(taken, worthOf(claim));
    const flag = offer && outcome?.applied ? await flagFor(tx, offer, counter, now, due) : "NOT_VALID";
    const shares = outcome?.applied ? allocate(due, outcome.shares) : [];
    if (due > 0 && !(flag && rebate)) deductions.push({ offer, flag, rebate, shares: rebate ? shares : take(shares) });
    else if (flag) deductions.push({ offer: null, flag, rebate: false, shares: [] });
    if (taken > due) excesses.push({ flag: flag ?? "OVERRUN", minor: taken - due });
  }
  for (const { flag, minor } of excesses) {
    if (minor > sum(left)) throw new Refusal("INVALID_INPUT", "The discounts come to more than the basket.", "offers");
    deductions.push({ offer: null, flag, rebate: false, shares: take(allocate(minor, left)) });
  }
  return deductions;
}

/** Why the offer's funder does not pay, if so. One that has expired since the sale needs its place in the budget back. */
async function flagFor(
  tx: Transaction,
  offer: Offer,
  { store, tillId, at }: Counter,
  now: Date,
  minor: number,
): Promise<ReceiptFlag | undefined> {
  if (offer.state === "REDEEMED" || (offer.heldUntil && offer.heldUntil > now && offer.heldBy !== tillId))
    return "DOUBLE_USE";
  const wasHeldHere = offer.heldBy === tillId && offer.heldUntil !== null && offer.heldUntil > at;
  if ((offer.expiresAt <= at && !wasHeldHere) || !isGoodIn(offer, store)) return "NOT_VALID";
  if (offer.state === "ACCEPTED" || minor === 0) return undefined;
  const campaign = await campaignOf(tx, offer);
  if (campaign && (await isAtLimit(tx, campaign, offer.shopperId, at))) return "OVERRUN";
  if (!(await reserve(tx, offer, await allowancesAsAccepted(tx, offer), minor))) return "OVERRUN";
  Object.assign(offer, { heldMinor: BigInt(minor), heldCount: 1 });
  return undefined;
}
