import type { Handling, Resolvers } from "../../../generated/schema/privacy.ts";
import type { DataCategory } from "../../../generated/schema/types.ts";
import { emptyPayload } from "../../../platform/errors/refusal.ts";
import type { Context } from "../context.ts";
import { loadValue } from "../profile/details/loaders.ts";
import { requireAttributeId } from "../vocabulary/loaders.ts";
import { walletOwnerOf } from "../wallet/edit.ts";
import { DataSubject } from "./data-subject.ts";
import { gateOf, loadPurchases, purchasesOfCallerBrands } from "./loaders.ts";
import { releaseOutsideFields } from "./outside-fields.ts";
import { previewWallet, queryWallet, readQuery, writeToWallet } from "./wallet-queries.ts";

/** Makes the resolver of a field that has one value. It prefers the wallet's value, which may be blurred. */
function releasedValue(
  category: DataCategory,
): (subject: DataSubject, args: unknown, context: Context) => Promise<string | null> {
  return async (subject, _, context) => {
    const decision = await gateOf(context).ask(subject, category);
    return decision.allow ? (decision.value ?? loadValue(context, subject.shopperId, category)) : null;
  };
}

const handling = ({ permissions }: DataSubject): Handling | null => permissions[0] ?? null;

/** Each personal field has `@needToKnow`, so its resolver runs only after the privacy gate has released it. */
export const shopperResolvers: Resolvers = {
  Query: {
    outsideReleases: (_, args, context) => releaseOutsideFields(context, args),
    walletQuery: (_, { address, query }, { runtime, caller }) => queryWallet(runtime, caller, address, query),
    walletPreview: (_, { input }, { runtime, caller }) => previewWallet(runtime, walletOwnerOf(caller), input),
  },
  Mutation: {
    walletWrite: (_, { input }, { runtime, caller }) => emptyPayload(() => writeToWallet(runtime, caller, input)),
  },
  Shopper: {
    __resolveReference: ({ ticket }, { runtime, caller }) => DataSubject.fromTicket(runtime, caller, ticket),
    id: ({ shopperId }) => shopperId,
    customerNumber: ({ customerNumber, shopperId }, _, context) =>
      customerNumber ?? loadValue(context, shopperId, "IDENTIFIER"),
    segment: releasedValue("SEGMENT"),
    salutation: releasedValue("SALUTATION"),
    firstName: releasedValue("FIRST_NAME"),
    lastName: releasedValue("LAST_NAME"),
    email: releasedValue("EMAIL"),
    phone: releasedValue("PHONE"),
    address: releasedValue("ADDRESS"),
    postcode: releasedValue("POSTCODE"),
    birthDate: releasedValue("BIRTH_DATE"),
    birthCity: releasedValue("BIRTH_CITY"),
    username: releasedValue("USERNAME"),
    paymentReference: releasedValue("PAYMENT_REFERENCE"),
    attribute: async ({ shopperId }, { id }, context) =>
      loadValue(context, shopperId, await requireAttributeId(context, id)),
    purchases: ({ shopperId }, _, context) => purchasesOfCallerBrands(context, shopperId),
    facts: async (subject, { query }, context) => (await gateOf(context).query(subject, [readQuery(query)])).flat(),
    handling,
  },
  Briefing: {
    __resolveReference: ({ ticket }, { runtime, caller }) => DataSubject.fromTicket(runtime, caller, ticket),
    firstName: releasedValue("FIRST_NAME"),
    relatedPurchases: async (subject, _, context) =>
      (await loadPurchases(context, subject)).related.map(({ gtin, at }) => ({ product: { gtin }, at: new Date(at) })),
    handling,
  },
};
