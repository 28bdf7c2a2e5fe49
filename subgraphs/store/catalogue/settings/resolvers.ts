import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { changeOfferSettings, readOfferSettings } from "./settings.ts";

export const settingsResolvers: Resolvers = {
  Query: {
    offerSettings: (_, __, { runtime }) => readOfferSettings(runtime),
  },
  Mutation: {
    offerSettingsUpdate: (_, { input }, { runtime }) =>
      payload(async () => ({ settings: await changeOfferSettings(runtime, input) })),
  },
};
