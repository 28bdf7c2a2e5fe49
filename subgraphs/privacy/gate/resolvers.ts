import type { Details } from "../../../generated/prisma/privacy/client.ts";
import type { Resolvers } from "../../../generated/schema/privacy.ts";
import type { Context } from "../context.ts";
import { Subject } from "./subject.ts";

function detail(name: keyof Details): (subject: Subject, args: unknown, context: Context) => Promise<string | null> {
  return async ({ shopperId }, _, { load }) => (await load.details.load(shopperId))?.[name] ?? null;
}

/** Each field is behind `@needToKnow`, so its resolver runs only after the gate has released it. */
export const shopperResolvers: Resolvers = {
  Shopper: {
    __resolveReference: ({ ticket }, { runtime, caller }) => Subject.from(runtime.tickets, caller, ticket),
    id: ({ shopperId }) => shopperId,
    segment: ({ shopperId }, _, { load }) => load.segments.load(shopperId),
    firstName: detail("firstName"),
    lastName: detail("lastName"),
    email: detail("email"),
    phone: detail("phone"),
    postcode: detail("postcode"),
  },
  Briefing: {
    __resolveReference: ({ ticket }, { runtime, caller }) => Subject.from(runtime.tickets, caller, ticket),
    firstName: detail("firstName"),
    relatedPurchases: async (subject, _, { load }) =>
      (await load.purchases.load(subject)).related.map(({ gtin, at }) => ({ product: { gtin }, at: new Date(at) })),
    preferredBrands: async (subject, _, { load }) => (await load.purchases.load(subject)).brands,
  },
};
