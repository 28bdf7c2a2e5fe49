import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import { whereGrantAllowsProduct } from "../catalogue/products/reach.ts";
import type { Context } from "../context.ts";
import { placeByOwner } from "../promotions/partner-limits/ownership.ts";
import { intentFeed } from "../shopping/intents/channel.ts";

export const placements: Placements<Context, Placement> = {
  ids: {
    subscriptionId: {
      what: "subscription of yours",
      place: (id, { runtime }) =>
        runtime.db.storedSubscription.findUnique({ where: { id } }).then((row) => row && placeByOwner(row)),
    },
    deliveryId: {
      what: "delivery of yours",
      async place(id, { runtime }) {
        const row = await runtime.db.storedSubscription.findFirst({
          where: { webhook: { deliveries: { some: { id } } } },
        });
        return row && placeByOwner(row);
      },
    },
  },
  types: { StoredSubscription: placeByOwner },
  narrowedBy: { "Query.notifications": intentFeed, "Query.myProducts": whereGrantAllowsProduct },
};
