import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { parseTerms } from "../../../../domain/campaigns/terms.ts";
import { describeLimits } from "../../../../domain/grants/describe-limits.ts";
import type { Action } from "../../../../domain/grants/limits.ts";
import { refusedBy } from "../../../../domain/grants/limits.ts";
import type { ActionInput, Explanation } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { shelfItems } from "../../catalogue/products/shelf.ts";
import { requireStore } from "../../catalogue/stores/stores.ts";
import { scanContextOf } from "../../promotions/campaigns/conditions.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import { discountFacts } from "../../promotions/offer-terms/grant-limits.ts";
import type { Runtime } from "../../runtime.ts";

/**
 * Says whether the caller may do an action, and which limits of each grant in its grant chain refuse it. Limits are
 * checked by `refusedBy`, as they are when enforced. The checks of rights and ownership are repeated here.
 */
export async function explainAction({ db, clock }: Runtime, caller: Caller, input: ActionInput): Promise<Explanation> {
  const { right, storeId, barcode, data, amountOff, percentOff, ...unchecked } = input;
  // A new field of the input fails to compile here, instead of being reported as allowed.
  unchecked satisfies Record<string, never>;
  const store = storeId ? await requireStore(db, storeId) : undefined;
  const gtin = barcode ? parseGtin(barcode) : undefined;
  const product = gtin
    ? requireFound(await db.product.findUnique({ where: { gtin }, include: { brand: true } }), "product")
    : undefined;
  const action: Action = { store, product, data: data ?? undefined };
  if (amountOff || percentOff) {
    if (!store || !gtin) throw new Refusal("INVALID_INPUT", "To try an offer, give a store and a product too.");
    const terms = parseTerms({ title: "An offer", amountOff, percentOff }, store.currency);
    const [item = null] = await shelfItems(db, store, [gtin]);
    action.discount = discountFacts(await draftOffer(db, { terms }, scanContextOf(store, item, clock()), clock()));
  }

  const links = caller.hops.map(({ grantId, holder, rights }, depth) => {
    const limits = caller.limits[depth] ?? {};
    const refuses = [
      // Every holder may revoke, so no grant lists that right.
      ...(right && right !== "GRANTS_REVOKE" && !rights.includes(right) ? ["rights"] : []),
      ...(depth === 0 && product && product.brand?.organizationId !== caller.organizationId ? ["ownership"] : []),
      ...refusedBy(limits, action),
    ];
    return { grantId, holder, rights, limits: describeLimits(limits), refuses };
  });
  const allowed = (!right || caller.rights.includes(right)) && links.every((link) => link.refuses.length === 0);
  return { rights: caller.rights, allowed, links };
}
