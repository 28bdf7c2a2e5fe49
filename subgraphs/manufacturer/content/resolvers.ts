import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { setContent, specs } from "./content.ts";

export const contentResolvers: Resolvers = {
  Mutation: {
    productContentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ product: { gtin: await setContent(runtime, caller, input) } })),
  },
  Product: {
    description: async ({ gtin }, _, { load }) => (await load.content.load(gtin))?.description ?? null,
    async specs({ gtin }, _, { load }) {
      const content = await load.content.load(gtin);
      return content?.specs ? specs.parse(content.specs) : null;
    },
  },
};
