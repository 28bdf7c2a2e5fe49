import type { Prisma } from "../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { productsWhere } from "../catalogue/products.ts";
import { explain } from "./explain.ts";
import { offerOutcomes, offerTotals } from "./outcomes.ts";

function reachableBy({ organizationId, limits }: Caller): Prisma.ProductWhereInput {
  const links = limits.map(({ brands, categories }) => ({
    brandHandle: brands && { in: brands },
    // Prisma drops an empty OR, which would allow everything.
    OR: categories && [{ gtin: "" }, ...categories.map((category) => productsWhere(null, category))],
  }));
  return { brand: { organizationId: organizationId ?? "" }, AND: links };
}

export const partnerResolvers: Resolvers = {
  Query: {
    explain: (_, { action }, { runtime, caller }) => explain(runtime, caller, action ?? {}),
    myProducts: (_, args, { runtime, caller }) =>
      paginate(args, "gtin", (page) =>
        runtime.db.product.findMany({
          ...page,
          where: reachableBy(caller),
          orderBy: [{ name: "asc" }, { gtin: "asc" }],
        }),
      ),
    offerOutcomes: (_, { days }, { runtime, caller }) => offerOutcomes(runtime, caller, days ?? 30),
    offerTotals: (_, __, { runtime, caller }) => offerTotals(runtime, caller),
  },
  OfferOutcome: {
    store: (outcome, _, { load }) => load.storeOf(outcome),
  },
};
