import { selector } from "../../../../domain/campaigns/selection.ts";
import { limitsAllow } from "../../../../domain/grants/limits.ts";
import type { Placement } from "../../../../domain/grants/scopes.ts";
import type { MembershipTerms } from "../../../../generated/prisma/store/client.ts";
import { holderIds } from "../../../../platform/access/caller.ts";
import { grantHolder } from "../../../../platform/transport/grant-holder.ts";
import type { Context } from "../../context.ts";
import { scanContextOf } from "../../promotions/campaigns/conditions.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import { discountFacts } from "../../promotions/offer-terms/grant-limits.ts";
import { AGREEMENT, asBenefit } from "./terms.ts";

/**
 * The products and stores of the caller's contract that some terms cover, for the check of grant scopes.
 *
 * Accepting or ending terms binds the whole organisation. So a holder below the contract must have all of those
 * products and stores in its own grant, and cannot replace terms that another holder has accepted. For the members'
 * organisation it is not recorded who accepted, so there any terms count as covering the whole contract.
 */
export async function placeTerms(terms: MembershipTerms, { runtime, caller }: Context): Promise<Placement> {
  // The holder of the contract itself is not restricted.
  if (caller.hops.length === 1) return {};
  const { db, clock, peers } = runtime;
  const contract = caller.limits.slice(0, 1);
  const rule = terms.subject === AGREEMENT ? null : asBenefit(terms).rule;
  const callerIsFunder = terms.funderId === caller.organizationId;

  const catalogue = await db.product.findMany({
    where: callerIsFunder ? { brand: { organizationId: terms.funderId } } : {},
    select: { gtin: true, brandHandle: true, categoryHandle: true },
    distinct: rule?.conditions.products.length ? undefined : ["brandHandle", "categoryHandle"],
  });
  const contractProducts = catalogue.filter((product) => limitsAllow(contract, { product }));
  const isForCallersMembers = terms.organizationId === caller.organizationId;
  const targetedProducts =
    rule && !isForCallersMembers ? contractProducts.filter(selector(rule.terms.covers?.target ?? rule.conditions)) : [];
  const contractStores = (await db.store.findMany()).filter((store) => limitsAllow(contract, { store }));
  const coveredStores = isForCallersMembers
    ? []
    : contractStores.filter((store) => limitsAllow([rule?.terms.where ?? {}], { store }));
  // Terms that cover none of the contract's products or stores today count as covering all of them.
  const placement = {
    products: targetedProducts.length > 0 ? targetedProducts : contractProducts,
    stores: coveredStores.length > 0 ? coveredStores : contractStores,
  };
  const [store] = placement.stores;
  if (!callerIsFunder || !rule || !store) return placement;

  const { organizationId, subject } = terms;
  const accepted = await db.membershipTerms.findMany({
    where: {
      organizationId,
      subject,
      funderId: terms.funderId,
      funderGrantId: { not: null },
      state: { in: ["PROPOSED", "IN_FORCE"] },
    },
  });
  const acceptors = await Promise.all(
    accepted.map(({ funderGrantId }) => grantHolder(peers.identity, funderGrantId ?? "")),
  );
  const draft = await draftOffer(db, { terms: rule.terms }, scanContextOf(store, null, clock()), clock());
  return {
    ...placement,
    discount: discountFacts(draft),
    holders: holderIds(caller).filter((id) =>
      acceptors.every((acceptor) => acceptor && holderIds(acceptor).includes(id)),
    ),
  };
}
