import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { setContent, specs } from "./content.ts";
import { loadContent } from "./loaders.ts";

export const contentResolvers: Resolvers = {
  Mutation: {
    productContentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ product: { gtin: await setContent(runtime, caller, input) } })),
  },
  Product: {
    description: async ({ gtin }, _, { runtime }) => (await loadContent(runtime, gtin))?.description ?? null,
    async specs({ gtin }, _, { runtime }) {
      const content = await loadContent(runtime, gtin);
      return content?.specs ? specs.parse(content.specs) : null;
    },
  },
};
