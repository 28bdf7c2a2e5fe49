import type { Resolvers } from "../../../../generated/schema/store.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { readSegmentRules, readSegmentSizes, setSegmentRules } from "./compute.ts";
import { segmentsOf, setSegment, setStartingSegment } from "./segments.ts";

export const segmentResolvers: Resolvers = {
  Query: {
    segmentRules: (_, __, { runtime }) => readSegmentRules(runtime),
    segmentSizes: (_, __, { runtime }) => readSegmentSizes(runtime),
    shopperSegments: (_, { ids, forChain }, { runtime }) => segmentsOf(runtime, ids, forChain),
  },
  Mutation: {
    segmentRulesSet: (_, { input }, { runtime }) => emptyPayload(() => setSegmentRules(runtime, input.rules)),
    startingSegmentSet: (_, { shopperId, segment }, { runtime }) =>
      setStartingSegment(runtime, shopperId, segment ?? null).then(() => true),
    shopperSegmentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => {
        await setSegment(runtime, input);
        return { shopper: runtime.tickets.issue(caller, { shopperId: input.shopperId, purpose: "ADMINISTRATION" }) };
      }),
  },
};
