import { priceBasket } from "../../../../domain/pricing/price-basket.ts";
import { type Offer, Prisma, type Store } from "../../../../generated/prisma/store/client.ts";
import type { Transaction } from "../../runtime.ts";
import type { Basket } from "./basket.ts";
import { type Claim, discountFor, obstacleTo, type TillContext } from "./claims.ts";
import { type Deduction, withOverBudget } from "./deductions.ts";
import { type BasketLine, forPricer, identifyLines } from "./identify.ts";
import { usedProofs } from "./used-proofs.ts";

/** At most this many of a shopper's saved offers are priced. Those that expire first are taken. */
const MAX_SAVED_OFFERS = 1000;

export interface Quote {
  store: Store;
  shopperId: string | undefined;
  lines: BasketLine[];
  claims: Claim[];
  deductions: Deduction[];
}

interface QuoteOptions {
  /** The shopper whose saved offers are applied. */
  shopperId?: string;
  /** Locks the offers, for a transaction that will use them. If tills compete, the later ones then find them used. */
  lock?: boolean;
  /** The prices that a hold has fixed. */
  fixedPrices?: Record<string, number>;
  /** The amount that each offer gave under the hold, by the offer's code. */
  held?: ReadonlyMap<string, number>;
  withoutMembership?: boolean;
}

/** Prices a basket with the shopper's offers. A checkout by phone, a quote, a hold and a sale all use this function. */
export async function quoteBasket(
  db: Transaction,
  tillContext: TillContext,
  { lines: sentLines, offerCodes }: Basket,
  { shopperId: knownShopperId, lock, fixedPrices, held, withoutMembership }: QuoteOptions = {},
): Promise<Quote> {
  const { store } = tillContext;
  const codesOfShopper = await savedCodes(db, tillContext, knownShopperId);
  const shown = await offersByCode(db, [...offerCodes, ...codesOfShopper], lock);
  const offers = shown.filter(({ proofId }) => !(proofId && withoutMembership));
  const basketLines = await identifyLines(db, store, sentLines, { fixedPrices });

  const namedByTill = [...new Set(offerCodes)].map((code) => ({
    code,
    index: offerCodes.indexOf(code),
    offer: offers.find((offer) => offer.code === code) ?? null,
  }));
  const addedAutomatically = offers
    .filter(({ code }) => !offerCodes.includes(code ?? ""))
    .map((offer) => ({ code: offer.code ?? "", index: null, offer }));
  const candidates = [...namedByTill, ...addedAutomatically];
  const usedProofIds = await usedProofs(db, offers);
  const obstacle = (offer: Offer): Claim["verdict"] | undefined =>
    obstacleTo(offer, tillContext) ?? (usedProofIds.has(offer.proofId) ? "EXPIRED" : undefined);
  // If the till has not identified the shopper, the first usable offer does.
  const shopperId = knownShopperId ?? candidates.find(({ offer }) => offer && !obstacle(offer))?.offer?.shopperId;
  function verdictOn(offer: Offer | null): Claim["verdict"] {
    if (!offer) return "UNKNOWN_CODE";
    return obstacle(offer) ?? (offer.shopperId === shopperId ? "APPLIED" : "OTHER_SHOPPER");
  }
  const checked = candidates.map((claim): Claim => ({ ...claim, verdict: verdictOn(claim.offer) }));
  const { lines, claims } = priceClaims(store, basketLines, checked, held);
  const deductions = claims.flatMap(({ offer, outcome, discount }) =>
    outcome?.applied ? [{ offer, shares: outcome.shares, discount }] : [],
  );
  return { store, shopperId, lines, claims, deductions: await withOverBudget(db, deductions, lock) };
}

/**
 * Prices the claims whose verdict is still `APPLIED`. Their order does not affect the result. An offer that was
 * recalled during a hold gives at most its amount in `held`.
 */
export function priceClaims(
  store: Store,
  basketLines: readonly BasketLine[],
  claims: readonly Claim[],
  held?: ReadonlyMap<string, number>,
): Pick<Quote, "lines" | "claims"> {
  const usable = claims
    .flatMap((claim) => (claim.offer && claim.verdict === "APPLIED" ? [{ claim, offer: claim.offer }] : []))
    .sort((a, b) => a.offer.id.localeCompare(b.offer.id))
    .map(({ claim, offer }) => {
      const discount = discountFor(offer, basketLines, store);
      const maxMinor = offer.recallReason === null ? undefined : held?.get(claim.code);
      return { claim, discount: maxMinor === undefined ? discount : { ...discount, maxMinor } };
    });
  const { discounts, outcomes } = priceBasket(
    basketLines.map(forPricer),
    usable.map(({ discount }) => discount),
  );
  const priced = new Map(usable.map(({ claim, discount }, at) => [claim, { discount, outcome: outcomes[at] }]));
  return {
    lines: basketLines.map((line, at) => ({ ...line, discount: discounts[at] ?? 0 })),
    claims: claims.map((claim) => {
      const { discount, outcome } = priced.get(claim) ?? {};
      return outcome ? { ...claim, discount, outcome, verdict: outcome.applied ? "APPLIED" : outcome.because } : claim;
    }),
  };
}

/**
 * The codes of the shopper's saved offers. Under a hold, only the held offers count: the shopper is paying the held
 * total, even if they have saved more offers since.
 */
async function savedCodes(db: Transaction, { at, holdId }: TillContext, shopperId?: string): Promise<string[]> {
  if (!holdId && !shopperId) return [];
  const saved = await db.offer.findMany({
    where: { state: "ACCEPTED", ...(holdId ? { holdId } : { shopperId, expiresAt: { gt: at } }) },
    orderBy: [{ expiresAt: "asc" }, { id: "asc" }],
    take: MAX_SAVED_OFFERS,
    select: { code: true },
  });
  return saved.flatMap(({ code }) => code ?? []);
}

/** The offers with these codes. The code of one membership benefit also finds that membership's other benefits. */
export async function offersByCode(db: Transaction, codes: string[], lock = false): Promise<Offer[]> {
  if (codes.length === 0) return [];
  return db.$queryRaw<Offer[]>`
    WITH named AS (SELECT id, "proofId" FROM "Offer" WHERE code = ANY(${codes}::text[]))
    SELECT * FROM "Offer"
    WHERE id IN (SELECT id FROM named UNION SELECT other.id FROM named JOIN "Offer" AS other USING ("proofId"))
    ORDER BY id ${lock ? Prisma.sql`FOR NO KEY UPDATE` : Prisma.empty}`;
}
