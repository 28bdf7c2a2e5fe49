import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { setContent, specs } from "./content.ts";
import { loadContent } from "./loaders.ts";

const storedSpecs = specs.nullable().default(null);

export const contentResolvers: Resolvers = {
  Mutation: {
    productContentSet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ product: { gtin: await setContent(runtime, caller, input) } })),
  },
  Product: {
    description: async ({ gtin }, _, { runtime }) => (await loadContent(runtime, gtin))?.description ?? null,
    specs: async ({ gtin }, _, { runtime }) => storedSpecs.parse((await loadContent(runtime, gtin))?.specs),
    async hostedContent({ gtin }, _, { runtime }) {
      const content = await loadContent(runtime, gtin);
      return { description: content?.hostedDescription ?? null, specs: storedSpecs.parse(content?.hostedSpecs) };
    },
  },
};
