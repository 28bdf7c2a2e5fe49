import { selector } from "../../../../domain/campaigns/selection.ts";
import { allow } from "../../../../domain/grants/limits.ts";
import type { Placement } from "../../../../domain/grants/scopes.ts";
import type { MembershipTerms } from "../../../../generated/prisma/store/client.ts";
import { holderIds } from "../../../../platform/access/caller.ts";
import { grantHolder } from "../../../../platform/transport/grant-holder.ts";
import type { Context } from "../../context.ts";
import { scanContextOf } from "../../promotions/campaigns/conditions.ts";
import { discountFacts } from "../../promotions/offer-terms/bounds.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import { AGREEMENT, asBenefit } from "./terms.ts";

/**
 * All that some terms cover of the caller's contract. Whoever accepts or ends them does so for the whole organisation, so
 * a holder below the contract must have all of it, and cannot replace what another has accepted. A club's side does not
 * record who accepted, so for it any terms cover the whole contract.
 */
export async function placeTerms(terms: MembershipTerms, { runtime, caller }: Context): Promise<Placement> {
  if (caller.hops.length === 1) return {};
  const { db, clock, peers } = runtime;
  const contract = caller.limits.slice(0, 1);
  const rule = terms.subject === AGREEMENT ? null : asBenefit(terms).rule;
  const funds = terms.funderId === caller.organizationId;

  const catalogue = await db.product.findMany({
    where: funds ? { brand: { organizationId: terms.funderId } } : {},
    select: { gtin: true, brandHandle: true, categoryHandle: true },
    distinct: rule?.conditions.products.length ? undefined : ["brandHandle", "categoryHandle"],
  });
  const ofContract = catalogue.filter((product) => allow(contract, { product }));
  const ownMembers = terms.organizationId === caller.organizationId;
  const targeted = rule && !ownMembers ? ofContract.filter(selector(rule.terms.covers?.target ?? rule.conditions)) : [];
  const inContract = (await db.store.findMany()).filter((store) => allow(contract, { store }));
  const covered = ownMembers ? [] : inContract.filter((store) => allow([rule?.terms.where ?? {}], { store }));
  // Terms that cover nothing of it today are nobody's in particular.
  const placement = {
    products: targeted.length > 0 ? targeted : ofContract,
    stores: covered.length > 0 ? covered : inContract,
  };
  const [store] = placement.stores;
  if (!funds || !rule || !store) return placement;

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
