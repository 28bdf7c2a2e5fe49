import type { Handling, Resolvers } from "../../../generated/schema/privacy.ts";
import type { DataCategory } from "../../../generated/schema/types.ts";
import { done } from "../../../platform/errors/refusal.ts";
import type { Context } from "../context.ts";
import { loadValue } from "../profile/details/loaders.ts";
import { attributeNamed } from "../vocabulary/loaders.ts";
import { ownerOf } from "../wallet/edit.ts";
import { gateOf, loadPurchases, purchasesOfCallerBrands } from "./loaders.ts";
import { Subject } from "./subject.ts";
import { previewWallet, queryWallet, readQuery, writeToWallet } from "./wallet-queries.ts";

function value(category: DataCategory): (subject: Subject, args: unknown, context: Context) => Promise<string | null> {
  return async (subject, _, context) => {
    const decision = await gateOf(context).ask(subject, category);
    return decision.allow ? (decision.value ?? loadValue(context, subject.shopperId, category)) : null;
  };
}

const handling = ({ permissions }: Subject): Handling | null => permissions[0] ?? null;

/** Each personal field is behind `@needToKnow`, so its resolver runs only after the gate has released it. */
export const shopperResolvers: Resolvers = {
  Query: {
    walletQuery: (_, { address, query }, { runtime, caller }) => queryWallet(runtime, caller, address, query),
    walletPreview: (_, { input }, { runtime, caller }) => previewWallet(runtime, ownerOf(caller), input),
  },
  Mutation: {
    walletWrite: (_, { input }, { runtime, caller }) => done(() => writeToWallet(runtime, caller, input)),
  },
  Shopper: {
    __resolveReference: ({ ticket }, { runtime, caller }) => Subject.from(runtime, caller, ticket),
    id: ({ shopperId }) => shopperId,
    customerNumber: ({ customerNumber, shopperId }, _, context) =>
      customerNumber ?? loadValue(context, shopperId, "IDENTIFIER"),
    segment: value("SEGMENT"),
    salutation: value("SALUTATION"),
    firstName: value("FIRST_NAME"),
    lastName: value("LAST_NAME"),
    email: value("EMAIL"),
    phone: value("PHONE"),
    address: value("ADDRESS"),
    postcode: value("POSTCODE"),
    birthDate: value("BIRTH_DATE"),
    birthCity: value("BIRTH_CITY"),
    username: value("USERNAME"),
    paymentReference: value("PAYMENT_REFERENCE"),
    attribute: async ({ shopperId }, { id }, context) =>
      loadValue(context, shopperId, await attributeNamed(context, id)),
    purchases: ({ shopperId }, _, context) => purchasesOfCallerBrands(context, shopperId),
    facts: async (subject, { query }, context) => (await gateOf(context).query(subject, [readQuery(query)])).flat(),
    handling,
  },
  Briefing: {
    __resolveReference: ({ ticket }, { runtime, caller }) => Subject.from(runtime, caller, ticket),
    firstName: value("FIRST_NAME"),
    relatedPurchases: async (subject, _, context) =>
      (await loadPurchases(context, subject)).related.map(({ gtin, at }) => ({ product: { gtin }, at: new Date(at) })),
    handling,
  },
};
