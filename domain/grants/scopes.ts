import type { Caller } from "../../platform/access/caller.ts";
import { subcontractorOf } from "../../platform/access/caller.ts";
import type { ScopeRules } from "../../platform/access/scope.ts";
import type { DiscountFacts, ProductFacts, StoreFacts } from "./limits.ts";
import { limitsAllow, noDelegationSets, PRODUCT_LIMITS, STORE_LIMITS } from "./limits.ts";

/** The facts about a record that grant limits are checked against. A part that is left out is not checked. */
export interface Placement {
  /** The ids of the grant holder that owns the record, and of the holders above it. */
  holders?: readonly string[];
  products?: readonly (ProductFacts & { ownerId?: string | null })[];
  stores?: readonly StoreFacts[];
  discount?: DiscountFacts;
}

const hasAllStores = ({ limits }: Caller): boolean => noDelegationSets(limits, STORE_LIMITS);

/** True if no delegation has narrowed the products or stores that the caller's contract covers. */
export function hasWholeContract(caller: Caller): boolean {
  return hasAllStores(caller) && noDelegationSets(caller.limits, PRODUCT_LIMITS);
}

/** What each `scope` in the schema requires of a partner. */
export const GRANT_SCOPES: ScopeRules<Placement> = {
  ofCaller: {
    CONTRACT: {
      allows: ({ hops }) => hops.length === 1,
      refusal: "Only the partner itself can do this, with the key of its contract.",
    },
    ORGANIZATION: {
      allows: hasWholeContract,
      refusal: "This concerns the whole organisation, and your grant is limited to some products or stores.",
    },
    ALL_STORES: { allows: hasAllStores, refusal: "This holds in every store, and your grant is limited to some." },
    IN_HOUSE: {
      allows: (caller) => subcontractorOf(caller) === null,
      refusal: "This is for the partner and its own staff or software, not for a subcontractor.",
    },
  },
  ofRecord: {
    HOLDER: ({ id }, { holders }) => holders?.includes(id) ?? true,
    PRODUCT: ({ limits, organizationId }, { products = [] }) =>
      products.every(
        (product) =>
          (product.ownerId === undefined || product.ownerId === organizationId) && limitsAllow(limits, { product }),
      ),
    STORE: ({ limits }, { stores = [] }) => stores.every((store) => limitsAllow(limits, { store })),
    // Only the grants below the contract are checked.
    AMOUNT: ({ limits }, { discount }) => limitsAllow(limits.slice(1), { discount }),
  },
};
