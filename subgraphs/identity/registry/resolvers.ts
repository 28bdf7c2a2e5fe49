import type { Resolvers } from "../../../generated/schema/identity.ts";
import { emptyPayload, payload } from "../../../platform/errors/refusal.ts";
import { subscribeToFeed } from "../../../platform/events/channel.ts";
import { required } from "../../../platform/subgraph/loaders.ts";
import { loadOrganization } from "../organizations/loaders.ts";
import { SUBGRAPH_CHANGES } from "./changes.ts";
import { countCopies, readCopies } from "./copy.ts";
import { approveVersion, rejectVersion } from "./decide.ts";
import { checkSubgraph, publishSubgraph } from "./publish.ts";
import {
  isRetailers,
  listSubgraphs,
  listVersions,
  liveVersions,
  subgraphNamed,
  versionIn,
  versionNumbered,
} from "./reads.ts";
import { removeSubgraph } from "./remove.ts";
import { problemOf, reviewOf } from "./review.ts";
import { storedSupergraph, storeSupergraph } from "./supergraphs.ts";

export const registryResolvers: Resolvers = {
  Query: {
    subgraphs: (_, args, { runtime, caller }) => listSubgraphs(runtime, caller, args),
    subgraph: (_, { name }, { runtime, caller }) => subgraphNamed(runtime, caller, name),
    liveSubgraphs: async (_, __, { runtime }) =>
      (await liveVersions(runtime)).map(({ subgraph, url, schema }) => ({
        name: subgraph.name,
        isRetailers: isRetailers(subgraph),
        url,
        schema,
      })),
    storedSupergraph: (_, { key }, { runtime }) => storedSupergraph(runtime, key),
    copiedProducts: (_, { name, gtins }, { runtime }) => readCopies(runtime, name, gtins),
  },
  Mutation: {
    subgraphCheck: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ review: await checkSubgraph(runtime, caller, input) })),
    subgraphPublish: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ subgraph: await publishSubgraph(runtime, caller, input) })),
    subgraphApprove: (_, { input }, { runtime }) =>
      payload(async () => ({ subgraph: await approveVersion(runtime, input) })),
    subgraphReject: (_, { input }, { runtime }) =>
      payload(async () => ({ subgraph: await rejectVersion(runtime, input) })),
    subgraphRemove: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => removeSubgraph(runtime, caller, input.name)),
    async supergraphStore(_, { key, sdl }, { runtime }) {
      await storeSupergraph(runtime, key, sdl);
      return true;
    },
  },
  Subscription: {
    subgraphChanges: {
      subscribe: (_, __, { runtime }) => subscribeToFeed(runtime.events, SUBGRAPH_CHANGES, null),
      resolve: ({ name }: { name: string }) => name,
    },
  },
  Subgraph: {
    organization: ({ organizationId }, _, { runtime }) => required(loadOrganization(runtime, organizationId)),
    isRetailers,
    live: ({ handle }, _, { runtime }) => versionIn(runtime, "LIVE", handle),
    pending: ({ handle }, _, { runtime }) => versionIn(runtime, "PENDING", handle),
    version: (subgraph, { number }, { runtime }) => versionNumbered(runtime, subgraph, number),
    versions: (subgraph, args, { runtime }) => listVersions(runtime, subgraph, args),
    copiedProducts: (subgraph, _, { runtime }) => countCopies(runtime, subgraph),
    problem: (subgraph, _, { runtime }) => problemOf(runtime, subgraph),
  },
  SubgraphVersion: {
    name: ({ subgraph }) => subgraph.name,
    review: (version, _, { runtime }) => reviewOf(runtime, { ...version, isRetailer: isRetailers(version.subgraph) }),
  },
};
