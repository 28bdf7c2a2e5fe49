import type { Exchange } from "../../../../generated/prisma/store/client.ts";
import { groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

/** The most exchanges that a visit's timeline shows. The earliest are kept. */
const MAX_EXCHANGES = 2000;

export const loadExchangesOfVisit: Loader<Exchange[]> = sharedLoader(({ db }) =>
  groupedBy(
    (exchange) => exchange.visitId,
    (ids) => db.$queryRaw<Exchange[]>`
        SELECT first.* FROM unnest(${[...new Set(ids)]}::text[]) AS visit(id),
          LATERAL (SELECT * FROM "Exchange" WHERE "visitId" = visit.id ORDER BY at LIMIT ${MAX_EXCHANGES}) AS first`,
  ),
);
