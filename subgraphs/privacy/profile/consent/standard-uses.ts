import type { Right } from "../../../../generated/schema/types.ts";
import { DAY, HOUR } from "../../../../platform/runtime/clock.ts";
import { WALLET_PURPOSES } from "./combine-choices.ts";

interface StandardUse {
  purpose: string;
  /** True if the use is for partners, and false if it is for every other kind of caller. */
  byPartners: boolean;
  right: Right;
  /** The data categories that are released without consent. */
  always: string[];
  byConsent: string[];
  /** How long the caller may keep a copy, in milliseconds. */
  retention: number;
}

/**
 * The data that each purpose may use, outside service agreements. Data that is not listed is never released for that
 * purpose. In particular, no partner gets IDENTIFIER.
 */
export const STANDARD_USES: readonly StandardUse[] = [
  {
    purpose: "OFFERS",
    byPartners: true,
    right: "PROFILES_READ",
    always: [],
    byConsent: [
      "SEGMENT",
      "FIRST_NAME",
      "LAST_NAME",
      "EMAIL",
      "PHONE",
      "POSTCODE",
      "ATTRIBUTES",
      "PURCHASE_HISTORY",
      "BIRTH_DATE",
      "CONTEXT",
    ],
    retention: DAY,
  },
  {
    purpose: "ADVICE",
    byPartners: false,
    right: "ADVICE_GIVE",
    always: [],
    byConsent: ["FIRST_NAME", "PURCHASE_HISTORY", "BRAND_PREFERENCES", "REGISTRATIONS", "CONTEXT"],
    retention: HOUR,
  },
  {
    purpose: "OFFERS",
    byPartners: false,
    right: "PROFILES_READ",
    always: ["IDENTIFIER", "SEGMENT"],
    byConsent: [],
    retention: DAY,
  },
  {
    purpose: "ADMINISTRATION",
    byPartners: false,
    right: "SHOPPERS_MANAGE",
    always: ["IDENTIFIER", "SEGMENT", "NAME", "CONTACT", "BIRTH", "USERNAME", "PAYMENT_REFERENCE"],
    byConsent: [],
    retention: 30 * DAY,
  },
  {
    purpose: "IDENTIFICATION",
    byPartners: false,
    right: "SHOPPERS_MANAGE",
    always: [],
    byConsent: ["FIRST_NAME", "LAST_NAME", "CONTACT", "BIRTH", "USERNAME", "REGISTRATIONS"],
    retention: HOUR,
  },
  ...WALLET_PURPOSES.flatMap((purpose) =>
    [true, false].map(
      (byPartners): StandardUse => ({
        purpose,
        byPartners,
        right: "WALLETS_USE",
        always: [],
        byConsent: ["NAME", "CONTACT", "BIRTH_DATE", "SEGMENT", "CONTEXT", ...(byPartners ? [] : ["PURCHASE_HISTORY"])],
        retention: DAY,
      }),
    ),
  ),
];
