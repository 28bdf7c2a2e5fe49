import { parseGtin } from "../../../domain/barcodes/gtin.ts";
import type { Placement } from "../../../domain/grants/scopes.ts";
import { ProductOwner } from "../../../generated/operations/subgraphs.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Context } from "../context.ts";

export const placements: Placements<Context, Placement> = {
  ids: {
    barcode: {
      what: "product",
      async place(barcode, { runtime, caller }) {
        const { product } = await ask(
          runtime.peers.store,
          ProductOwner,
          { barcode: parseGtin(barcode, "barcode") },
          caller,
        );
        if (!product) return null;
        const { brand, category } = product;
        const ownerId = brand?.organization?.id ?? null;
        return {
          products: [{ ownerId, brandHandle: brand?.handle ?? null, categoryHandle: category?.handle ?? null }],
        };
      },
    },
  },
};
