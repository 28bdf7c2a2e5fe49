import { OwnProducts, type OwnProductsQuery } from "../generated/operations/subgraphs.ts";
import type { Caller } from "../platform/access/caller.ts";
import { ask } from "../platform/transport/ask.ts";
import type { Subgraph } from "../platform/transport/subgraph.ts";

/** The GTINs of the products that a partner's grant covers, a page at a time. There is always a first page. */
export async function* ownProducts(store: Subgraph, partner: Caller): AsyncGenerator<string[]> {
  // `after` is null for the first page, and undefined when no page is left.
  for (let after: string | null | undefined = null; after !== undefined; ) {
    const { nodes, pageInfo }: OwnProductsQuery["myProducts"] = (await ask(store, OwnProducts, { after }, partner))
      .myProducts;
    yield nodes.map(({ gtin }) => gtin);
    after = pageInfo.hasNextPage ? pageInfo.endCursor : undefined;
  }
}
