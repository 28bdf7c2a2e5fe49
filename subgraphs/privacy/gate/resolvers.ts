import { ShopperPurchases } from "../../../generated/operations/subgraphs.ts";
import type { Handling, Resolvers } from "../../../generated/schema/privacy.ts";
import type { DataCategory } from "../../../generated/schema/types.ts";
import type { AccessContext } from "../../../platform/access/enforce.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Context, Loaders } from "../context.ts";
import { registrationsOf } from "../identification/links.ts";
import type { Gate } from "./gate.ts";
import { Subject } from "./subject.ts";

/** What `@needToKnow` asks. An attribute is decided by itself, under the chain's name for it. */
export function needToKnow(gate: Gate, load: Loaders): NonNullable<AccessContext["gate"]> {
  return async (source, category, { id = "" }) => {
    const data = category === "ATTRIBUTES" ? await load.attributeNamed(id) : category;
    return source instanceof Subject && (await gate.ask(source, data)).allow;
  };
}

function value(category: DataCategory): (subject: Subject, args: unknown, context: Context) => Promise<string | null> {
  return async (subject, _, { privacyGate, load }) => {
    const decision = await privacyGate.ask(subject, category);
    return decision.allow ? (decision.value ?? load.value(subject.shopperId, category)) : null;
  };
}

const handling = ({ permissions }: Subject): Handling | null => permissions[0] ?? null;

/** Each personal field is behind `@needToKnow`, so its resolver runs only after the gate has released it. */
export const shopperResolvers: Resolvers = {
  Shopper: {
    __resolveReference: ({ ticket }, { runtime, caller }) => Subject.from(runtime, caller, ticket),
    id: ({ shopperId }) => shopperId,
    customerNumber: ({ customerNumber, shopperId }, _, { load }) =>
      customerNumber ?? load.value(shopperId, "IDENTIFIER"),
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
    attribute: async ({ shopperId }, { id }, { load }) => load.value(shopperId, await load.attributeNamed(id)),
    purchases: async ({ shopperId }, _, { runtime, caller }) =>
      (await ask(runtime.peers.store, ShopperPurchases, { shopperId, organizationId: caller.organizationId ?? "" }))
        .shopperPurchases,
    handling,
  },
  Briefing: {
    __resolveReference: ({ ticket }, { runtime, caller }) => Subject.from(runtime, caller, ticket),
    firstName: value("FIRST_NAME"),
    relatedPurchases: async (subject, _, { load }) =>
      (await load.purchases.load(subject)).related.map(({ gtin, at }) => ({ product: { gtin }, at: new Date(at) })),
    registrations: ({ shopperId }, _, { runtime }) => registrationsOf(runtime, shopperId),
    async preferredBrands(subject, _, { runtime, load }) {
      const registered = (await registrationsOf(runtime, subject.shopperId)).map(({ brand }) => brand);
      return [...new Set([...(await load.purchases.load(subject)).brands, ...registered])].slice(0, 3);
    },
    handling,
  },
};
