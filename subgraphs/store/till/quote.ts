import { type Offer, Prisma, type Store } from "../../../generated/prisma/store/client.ts";
import { priceBasket } from "../../../platform/pricing/price-basket.ts";
import type { Transaction } from "../runtime.ts";
import { atShelfPrices, type Basket, type BasketLine, MAX_OFFERS } from "./basket.ts";
import { type Claim, type Counter, discountFor, obstacleTo } from "./claims.ts";
import { requireShopperBehind } from "./shopper-code.ts";

export interface Quote {
  store: Store;
  shopperId: string | undefined;
  lines: (BasketLine & { discount: number })[];
  claims: Claim[];
}

interface Options {
  /** In a transaction that will use the offers: of several tills one then goes first, and the others find them used. */
  lock?: boolean;
  /** The prices and the shopper that a hold has fixed. */
  prices?: Record<string, number>;
  shopperCodeAt?: Date;
  /** The shopper, when it is their own phone that asks. */
  shopperId?: string;
  withoutMembership?: boolean;
}

/** Prices a basket with the offers that were shown. A quote, a hold and a settlement differ only in what they do next. */
export async function quoteBasket(
  db: Transaction,
  counter: Counter,
  basket: Basket,
  options: Options = {},
): Promise<Quote> {
  const { offerCodes, shopperCode } = basket;
  const shelf = await atShelfPrices(db, counter.store, basket, options.prices);
  const presenter = shopperCode
    ? await requireShopperBehind(db, shopperCode, options.shopperCodeAt ?? counter.at)
    : options.shopperId;
  const offers = (await offersShown(db, counter, offerCodes, presenter, options.lock)).filter(
    ({ proofId }) => !(proofId && options.withoutMembership),
  );

  const coded = [...new Set(offerCodes)].map((code) => ({
    code,
    index: offerCodes.indexOf(code),
    offer: offers.find((offer) => offer.code === code) ?? null,
  }));
  const brought = offers
    .filter(({ code }) => !offerCodes.includes(code ?? ""))
    .map((offer) => ({ code: offer.code ?? "", index: null, offer }));
  const shopperId = presenter ?? coded.find(({ offer }) => offer && !obstacleTo(offer, counter))?.offer?.shopperId;
  const claims = [...coded, ...brought].map(({ offer, ...shown }): Claim => {
    const verdict = offer
      ? (obstacleTo(offer, counter) ?? (offer.shopperId === shopperId ? "APPLIED" : "OTHER_SHOPPER"))
      : "UNKNOWN_CODE";
    return { ...shown, offer, verdict };
  });
  return { store: counter.store, shopperId, ...priceClaims(shelf, claims) };
}

/** Prices the claims that nothing has ruled out yet. The order in which they were shown makes no difference. */
export function priceClaims(shelf: readonly BasketLine[], claims: readonly Claim[]): Pick<Quote, "lines" | "claims"> {
  const open = claims
    .flatMap((claim) => (claim.offer && claim.verdict === "APPLIED" ? [{ claim, offer: claim.offer }] : []))
    .sort((a, b) => a.offer.id.localeCompare(b.offer.id));
  const { discounts, outcomes } = priceBasket(
    shelf.map(({ sku, unitMinor, quantity }) => ({ sku, minor: unitMinor * quantity, count: quantity })),
    open.map(({ offer }) => discountFor(offer, shelf)),
  );
  return {
    lines: shelf.map((line, at) => ({ ...line, discount: discounts[at] ?? 0 })),
    claims: claims.map((claim) => {
      const outcome = outcomes[open.findIndex((candidate) => candidate.claim === claim)];
      return outcome ? { ...claim, outcome, verdict: outcome.applied ? "APPLIED" : outcome.because } : claim;
    }),
  };
}

async function offersShown(
  db: Transaction,
  { at, holdId }: Counter,
  codes: string[],
  shopperId?: string,
  lock?: boolean,
): Promise<Offer[]> {
  const saved = shopperId
    ? await db.offer.findMany({
        where: { shopperId, state: "ACCEPTED", OR: [{ expiresAt: { gt: at } }, { holdId: holdId ?? "" }] },
        orderBy: [{ expiresAt: "asc" }, { id: "asc" }],
        take: 4 * MAX_OFFERS,
        select: { code: true },
      })
    : [];
  return offersByCode(db, [...codes, ...saved.map(({ code }) => code ?? "")], lock);
}

/** The code of one benefit of a membership brings the others. */
export async function offersByCode(db: Transaction, codes: string[], lock = false): Promise<Offer[]> {
  if (codes.length === 0) return [];
  return db.$queryRaw<Offer[]>`
    WITH named AS (SELECT id, "proofId" FROM "Offer" WHERE code = ANY(${codes}::text[]))
    SELECT * FROM "Offer" WHERE id IN (SELECT id FROM named UNION SELECT other.id FROM named JOIN "Offer" AS other USING ("proofId"))
    ORDER BY id ${lock ? Prisma.sql`FOR NO KEY UPDATE` : Prisma.empty}`;
}
