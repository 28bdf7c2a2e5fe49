import { sum } from "../../../../domain/money/shares.ts";
import { minorOf, priceBasket } from "../../../../domain/pricing/price-basket.ts";
import type { BasketOption, PhoneBasketInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { allowancesOf, fitsBudgets } from "../../promotions/budgets/allowances.ts";
import type { Runtime } from "../../runtime.ts";
import { pricedPartOf } from "../../shopping/offers/issue.ts";
import { requireOwnOpenVisit } from "../../shopping/visits/open-visit.ts";
import { parseBasket } from "../till/basket.ts";
import { discountFor } from "../till/claims.ts";
import { forPricer } from "../till/identify.ts";
import { amountOf } from "../till/line.ts";
import { type Quote, quoteBasket } from "../till/quote.ts";
import { type DraftBenefit, draftBenefits, isForTier } from "./benefits.ts";

/**
 * What a basket would cost with no membership, and with each tier of every organisation. The phone chooses among these
 * itself, so the store learns only of the membership that the shopper presents.
 */
export async function basketOptions(
  runtime: Runtime,
  shopper: Caller,
  input: PhoneBasketInput,
): Promise<{ quote: Quote; options: BasketOption[] }> {
  const { db } = runtime;
  const at = runtime.clock();
  const { store } = await requireOwnOpenVisit(db, shopper, input.visitId, at);
  const openPayment = await db.payment.findFirst({ where: { shopperId: shopper.id, state: "OPEN" } });
  // An open checkout holds offers under its own id. Using that id as the till's lets this quote use those offers.
  const quote = await quoteBasket(db, { store, tillId: openPayment?.id ?? "", at }, parseBasket(input, store), {
    shopperId: shopper.id,
    withoutMembership: true,
  });
  const savedDiscounts = quote.claims.flatMap(({ discount }) => discount ?? []);
  const lines = quote.lines.map(forPricer);
  const drafts: DraftBenefit[] = [];
  for (const draft of await draftBenefits(runtime, store, at)) {
    if (await fitsBudgets(db, allowancesOf(draft, draft.campaign, store, at), draft.maxMinor)) drafts.push(draft);
  }

  const options = [...new Set(drafts.map(({ benefit }) => benefit.organizationId))].flatMap((organizationId) => {
    const ofOrganization = drafts.filter(({ benefit }) => benefit.organizationId === organizationId);
    return [null, ...new Set(ofOrganization.flatMap(({ benefit }) => benefit.tiers))].map((tier): BasketOption => {
      const benefits = ofOrganization
        .filter((draft) => isForTier(draft, tier))
        .map((draft) => discountFor(pricedPartOf(draft, organizationId), quote.lines, store));
      const { discounts, outcomes } = priceBasket(lines, [...savedDiscounts, ...benefits]);
      const discount = sum(discounts);
      const { currency } = store;
      return {
        organizationId,
        tier,
        total: { minor: sum(quote.lines.map(amountOf)) - discount, currency },
        rebate: { minor: sum(outcomes.map(minorOf)) - discount, currency },
      };
    });
  });
  return { quote, options };
}
