import type { Resolvers } from "../../../generated/schema/store.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { segmentsOf, setSegment } from "./segments.ts";

export const segmentResolvers: Resolvers = {
  Query: {
    shopperSegments: (_, { ids }, { runtime }) => segmentsOf(runtime, ids),
  },
  Mutation: {
    shopperSegmentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => {
        await setSegment(runtime, input);
        return { shopper: runtime.tickets.issue(caller, { shopperId: input.shopperId, purpose: "ADMINISTRATION" }) };
      }),
  },
};
