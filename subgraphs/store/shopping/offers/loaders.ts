import type { Offer, OfferStep } from "../../../../generated/prisma/store/client.ts";
import { byKey, groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

export const loadOffer: Loader<Offer | null> = sharedLoader(({ sql }) =>
  byKey(
    (offer) => offer.id,
    (ids) => sql.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE id = ANY(${ids})`,
  ),
);

/** By offer id, in the order of the `OfferState` enum, which starts with `ISSUED`. */
export const loadOfferSteps: Loader<OfferStep[]> = sharedLoader(({ db }) =>
  groupedBy(
    (step) => step.offerId,
    (ids) => db.offerStep.findMany({ where: { offerId: { in: ids } }, orderBy: { state: "asc" } }),
  ),
);

/** By visit id: the offers that were delivered to the shopper, except membership benefits. */
export const loadOffersOfVisit: Loader<Offer[]> = sharedLoader(({ db }) =>
  groupedBy(
    (offer) => offer.visitId,
    (ids) =>
      db.offer.findMany({ where: { visitId: { in: ids }, delivered: true, proofId: null }, orderBy: { id: "asc" } }),
  ),
);
