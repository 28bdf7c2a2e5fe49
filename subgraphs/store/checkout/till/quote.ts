import { priceBasket } from "../../../../domain/pricing/price-basket.ts";
import { type Offer, Prisma, type Store } from "../../../../generated/prisma/store/client.ts";
import type { Transaction } from "../../runtime.ts";
import type { Basket } from "./basket.ts";
import { type Claim, type Counter, discountFor, obstacleTo } from "./claims.ts";
import { againstBudgets, type Deduction } from "./deductions.ts";
import { type BasketLine, forPricer, identifyLines } from "./identify.ts";
import { usedProofs } from "./used-proofs.ts";

/** Of a shopper's saved offers, so many are priced: those that end soonest. */
const MAX_SAVED_OFFERS = 1000;

export interface Quote {
  store: Store;
  shopperId: string | undefined;
  lines: BasketLine[];
  claims: Claim[];
  deductions: Deduction[];
}

interface Options {
  /** Whose saved offers the basket gets. */
  shopperId?: string;
  /** In a transaction that will use the offers: of several tills one then goes first, and the others find them used. */
  lock?: boolean;
  /** The prices that a hold has fixed. */
  agreed?: Record<string, number>;
  /** What each of its offers gave, by code. */
  held?: ReadonlyMap<string, number>;
  withoutMembership?: boolean;
}

/** Prices a basket with the offers that were shown. The phone, a quote, a hold and a sale differ only in what they do next. */
export async function quoteBasket(
  db: Transaction,
  counter: Counter,
  { lines: wanted, offerCodes }: Basket,
  { shopperId: presenter, lock, agreed, held, withoutMembership }: Options = {},
): Promise<Quote> {
  const { store } = counter;
  const shown = await offersByCode(db, [...offerCodes, ...(await savedCodes(db, counter, presenter))], lock);
  const offers = shown.filter(({ proofId }) => !(proofId && withoutMembership));
  const shelf = await identifyLines(db, store, wanted, { agreed });

  const coded = [...new Set(offerCodes)].map((code) => ({
    code,
    index: offerCodes.indexOf(code),
    offer: offers.find((offer) => offer.code === code) ?? null,
  }));
  const brought = offers
    .filter(({ code }) => !offerCodes.includes(code ?? ""))
    .map((offer) => ({ code: offer.code ?? "", index: null, offer }));
  const all = [...coded, ...brought];
  const used = await usedProofs(db, offers);
  const obstacle = (offer: Offer): Claim["verdict"] | undefined =>
    obstacleTo(offer, counter) ?? (used.has(offer.proofId) ? "EXPIRED" : undefined);
  const shopperId = presenter ?? all.find(({ offer }) => offer && !obstacle(offer))?.offer?.shopperId;
  const { lines, claims } = priceClaims(
    store,
    shelf,
    all.map(({ offer, ...claim }): Claim => {
      const verdict = offer
        ? (obstacle(offer) ?? (offer.shopperId === shopperId ? "APPLIED" : "OTHER_SHOPPER"))
        : "UNKNOWN_CODE";
      return { ...claim, offer, verdict };
    }),
    held,
  );
  const deductions = claims.flatMap(({ offer, outcome, discount }) =>
    outcome?.applied ? [{ offer, shares: outcome.shares, discount }] : [],
  );
  return { store, shopperId, lines, claims, deductions: await againstBudgets(db, deductions, lock) };
}

/**
 * Prices the claims that nothing has ruled out yet. The order in which they were shown makes no difference. A recalled offer
 * gives no more than it did when it was `held`.
 */
export function priceClaims(
  store: Store,
  shelf: readonly BasketLine[],
  claims: readonly Claim[],
  held?: ReadonlyMap<string, number>,
): Pick<Quote, "lines" | "claims"> {
  const open = claims
    .flatMap((claim) => (claim.offer && claim.verdict === "APPLIED" ? [{ claim, offer: claim.offer }] : []))
    .sort((a, b) => a.offer.id.localeCompare(b.offer.id))
    .map(({ claim, offer }) => {
      const discount = discountFor(offer, shelf, store);
      const maxMinor = offer.recallReason === null ? undefined : held?.get(claim.code);
      return { claim, discount: maxMinor === undefined ? discount : { ...discount, maxMinor } };
    });
  const { discounts, outcomes } = priceBasket(
    shelf.map(forPricer),
    open.map(({ discount }) => discount),
  );
  const priced = new Map(open.map(({ claim, discount }, at) => [claim, { discount, outcome: outcomes[at] }]));
  return {
    lines: shelf.map((line, at) => ({ ...line, discount: discounts[at] ?? 0 })),
    claims: claims.map((claim) => {
      const { discount, outcome } = priced.get(claim) ?? {};
      return outcome ? { ...claim, discount, outcome, verdict: outcome.applied ? "APPLIED" : outcome.because } : claim;
    }),
  };
}

/** Under a hold, only what it has kept: the shopper is paying the held total, whatever they have saved since. */
async function savedCodes(db: Transaction, { at, holdId }: Counter, shopperId?: string): Promise<string[]> {
  if (!holdId && !shopperId) return [];
  const saved = await db.offer.findMany({
    where: { state: "ACCEPTED", ...(holdId ? { holdId } : { shopperId, expiresAt: { gt: at } }) },
    orderBy: [{ expiresAt: "asc" }, { id: "asc" }],
    take: MAX_SAVED_OFFERS,
    select: { code: true },
  });
  return saved.flatMap(({ code }) => code ?? []);
}

/** The code of one benefit of a membership brings the others. */
export async function offersByCode(db: Transaction, codes: string[], lock = false): Promise<Offer[]> {
  if (codes.length === 0) return [];
  return db.$queryRaw<Offer[]>`
    WITH named AS (SELECT id, "proofId" FROM "Offer" WHERE code = ANY(${codes}::text[]))
    SELECT * FROM "Offer" WHERE id IN (SELECT id FROM named UNION SELECT other.id FROM named JOIN "Offer" AS other USING ("proofId"))
    ORDER BY id ${lock ? Prisma.sql`FOR NO KEY UPDATE` : Prisma.empty}`;
}
