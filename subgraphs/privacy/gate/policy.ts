import type { DataCategory, Purpose, Right } from "../../../generated/schema/types.ts";
import { type Caller, holds } from "../../../platform/access/caller.ts";
import { allow } from "../../../platform/access/limits.ts";

interface Access {
  /** Released to whoever holds the purpose's right. */
  always?: readonly DataCategory[];
  /** Released only where the shopper has agreed, too. */
  byConsent?: readonly DataCategory[];
}

const CONTACT_DETAILS = ["FIRST_NAME", "LAST_NAME", "EMAIL", "PHONE", "POSTCODE"] as const;

/** What each purpose may need. What is not listed is never released: no partner gets an identifier. */
const POLICY: Record<Purpose, { right: Right; chain: Access; partner: Access }> = {
  OFFERS: {
    right: "PROFILES_READ",
    chain: { always: ["IDENTIFIER", "SEGMENT"] },
    partner: { byConsent: ["SEGMENT", ...CONTACT_DETAILS] },
  },
  ADVICE: {
    right: "ADVICE_GIVE",
    chain: { byConsent: ["FIRST_NAME", "PURCHASE_HISTORY", "BRAND_PREFERENCES"] },
    partner: {},
  },
  ADMINISTRATION: {
    right: "SHOPPERS_MANAGE",
    chain: { always: ["IDENTIFIER", "SEGMENT", ...CONTACT_DETAILS] },
    partner: {},
  },
};

export function mayRelease(caller: Caller, purpose: Purpose, category: DataCategory, consented: boolean): boolean {
  const policy = POLICY[purpose];
  if (!holds(caller, policy.right) || !allow(caller.limits, { data: category })) return false;
  const { always = [], byConsent = [] } = caller.kind === "PARTNER" ? policy.partner : policy.chain;
  return always.includes(category) || (consented && byConsent.includes(category));
}

/** The categories on which the shopper has a say, for one purpose. */
export function choicesFor(purpose: Purpose): DataCategory[] {
  const { chain, partner } = POLICY[purpose];
  return [...new Set([...(chain.byConsent ?? []), ...(partner.byConsent ?? [])])];
}
