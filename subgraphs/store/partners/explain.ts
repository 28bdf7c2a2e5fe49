import type { ActionInput, Explanation } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { describeLimits } from "../../../platform/access/describe-limits.ts";
import { type Action, refusedBy } from "../../../platform/access/limits.ts";
import { parseGtin } from "../../../platform/barcodes/gtin.ts";
import { parseTerms } from "../../../platform/campaigns/terms.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";
import { storeById } from "../stores/stores.ts";
import { discountFacts } from "./discount.ts";

/** It asks the same function that enforces the limits, so it cannot disagree with it. */
export async function explain({ db }: Runtime, caller: Caller, input: ActionInput): Promise<Explanation> {
  const { right, storeId, barcode, data, amountOff, percentOff } = input;
  const store = storeId ? await storeById(db, storeId) : undefined;
  const product = barcode
    ? found(await db.product.findUnique({ where: { gtin: parseGtin(barcode) }, include: { brand: true } }), "product")
    : undefined;
  const action: Action = { store, product, data: data ?? undefined };
  if (amountOff || percentOff) {
    if (!store || !product) throw new Refusal("INVALID_INPUT", "To try an offer, give a store and a product too.");
    action.discount = await discountFacts(
      db,
      store,
      product.gtin,
      parseTerms({ title: "An offer", amountOff, percentOff }).benefit,
    );
  }

  const links = caller.hops.map(({ grantId, holder, rights }, depth) => {
    const limits = caller.limits[depth] ?? {};
    const refuses = [
      ...(right && right !== "GRANTS_REVOKE" && !rights.includes(right) ? ["rights"] : []),
      ...(depth === 0 && product && product.brand?.organizationId !== caller.organizationId ? ["ownership"] : []),
      ...refusedBy(limits, action),
    ];
    return { grantId, holder, rights, limits: describeLimits(limits), refuses };
  });
  const allowed = (!right || caller.rights.includes(right)) && links.every((link) => link.refuses.length === 0);
  return { rights: caller.rights, allowed, links };
}
