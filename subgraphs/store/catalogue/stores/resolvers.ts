import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import { storeImporter } from "./import.ts";
import { loadStore } from "./loaders.ts";
import { nearestStore, parsePosition, storeOnNetwork } from "./locate.ts";
import { createStore, listStores, storeByEntranceCode, updateStore } from "./stores.ts";

export const storeResolvers: Resolvers = {
  Query: {
    store: (_, { id }, { runtime }) => loadStore(runtime, id),
    stores: (_, args, { runtime }) => listStores(runtime, args),
    storeByEntranceCode: (_, { code }, { runtime }) => storeByEntranceCode(runtime, code),
    nearestStore: (_, args, { runtime }) => nearestStore(runtime, parsePosition(args)),
    storeOnNetwork: (_, __, { runtime, address }) => storeOnNetwork(runtime, address),
  },
  Mutation: {
    storesImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, storeImporter(runtime))),
    storeCreate: (_, { input }, { runtime }) => payload(async () => ({ store: await createStore(runtime, input) })),
    storeUpdate: (_, { input }, { runtime }) => payload(async () => ({ store: await updateStore(runtime, input) })),
  },
  Store: {
    __resolveReference: ({ id }, { runtime }) => loadStore(runtime, id),
    area: ({ latitude, longitude, radiusMeters }) =>
      latitude === null || longitude === null || radiusMeters === null ? null : { latitude, longitude, radiusMeters },
  },
};
