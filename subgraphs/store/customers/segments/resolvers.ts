import type { Resolvers, SegmentSize } from "../../../../generated/schema/store.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import { markPurchasesChanged } from "../history/changed.ts";
import { rulesIn, saveRules } from "./compute.ts";
import { segmentsOf, setSegment, setStartingSegment } from "./segments.ts";

export const segmentResolvers: Resolvers = {
  Query: {
    segmentRules: (_, __, { runtime }) => rulesIn(runtime.db),
    segmentSizes: async (_, __, { runtime }) => (await offerSettings(runtime.db)).segmentSizes as SegmentSize[],
    shopperSegments: (_, { ids, forChain }, { runtime }) => segmentsOf(runtime, ids, forChain),
  },
  Mutation: {
    segmentRulesSet: (_, { input }, { runtime: { db } }) =>
      done(() => db.$transaction((tx) => saveRules(tx, input.rules).then(() => markPurchasesChanged(tx)))),
    startingSegmentSet: (_, { shopperId, segment }, { runtime }) =>
      setStartingSegment(runtime, shopperId, segment ?? null).then(() => true),
    shopperSegmentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => {
        await setSegment(runtime, input);
        return { shopper: runtime.tickets.issue(caller, { shopperId: input.shopperId, purpose: "ADMINISTRATION" }) };
      }),
  },
};
