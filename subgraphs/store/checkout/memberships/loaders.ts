import type { MembershipProof, Offer } from "../../../../generated/prisma/store/client.ts";
import { groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

/** The latest first. */
export const loadProofsOfVisit: Loader<MembershipProof[]> = sharedLoader(({ db }) =>
  groupedBy(
    (proof) => proof.visitId,
    (ids) => db.membershipProof.findMany({ where: { visitId: { in: ids } }, orderBy: { id: "desc" } }),
  ),
);

export const loadOffersOfProof: Loader<Offer[]> = sharedLoader(({ db }) =>
  groupedBy(
    (offer) => offer.proofId,
    (ids) => db.offer.findMany({ where: { proofId: { in: ids } }, orderBy: { id: "asc" } }),
  ),
);
