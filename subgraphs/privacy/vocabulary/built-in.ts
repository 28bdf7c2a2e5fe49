import type { TermKind } from "../../../generated/prisma/privacy/client.ts";

/** A data category, a purpose or a role. */
export interface Term {
  id: string;
  kind: TermKind;
  label: string;
  /** The id of the parent term. */
  broader: string | null;
  /** Other names for the same term. */
  equivalents: string[];
  /** The values that an attribute can have. Empty for every other term. */
  ranges: string[];
}

/** `equivalents` are the term's names in W3C DPV 2.1 and in P3P 1.0. */
type Row = [id: string, label: string, broader: string | null, ...equivalents: string[]];

const DATA: Row[] = [
  ["PERSONAL_DATA", "All personal data", null, "dpv:PersonalData", "#user"],
  ["IDENTIFIER", "Customer number", "PERSONAL_DATA", "pd:UID"],
  ["SEGMENT", "Kind of customer", "PERSONAL_DATA"],
  ["NAME", "Name", "PERSONAL_DATA", "pd:Name", "#user.name"],
  ["SALUTATION", "Salutation", "NAME", "#user.name.prefix"],
  ["FIRST_NAME", "First name", "NAME", "#user.name.given"],
  ["LAST_NAME", "Last name", "NAME", "#user.name.family"],
  ["CONTACT", "Contact details", "PERSONAL_DATA", "pd:Contact", "#user.home-info"],
  ["EMAIL", "E-mail address", "CONTACT", "pd:EmailAddress", "#user.home-info.online.email"],
  ["PHONE", "Phone number", "CONTACT", "pd:TelephoneNumber", "#user.home-info.telecom.telephone"],
  ["POSTAL_ADDRESS", "Postal address", "CONTACT", "pd:PhysicalAddress", "#user.home-info.postal"],
  ["ADDRESS", "Street and town", "POSTAL_ADDRESS"],
  ["POSTCODE", "Postcode", "POSTAL_ADDRESS", "pd:PostalCode", "#user.home-info.postal.postalcode"],
  ["BIRTH", "Birth", "PERSONAL_DATA"],
  ["BIRTH_DATE", "Birth date", "BIRTH", "pd:BirthDate", "#user.bdate"],
  ["BIRTH_CITY", "Birth city", "BIRTH", "pd:BirthPlace"],
  ["USERNAME", "User name", "PERSONAL_DATA", "pd:Username", "#user.login.id"],
  ["REGISTRATIONS", "Registered products", "PERSONAL_DATA", "pd:Ownership"],
  ["CONTEXT", "Facts in your wallet", "PERSONAL_DATA"],
  ["LOCATION", "Where you are", "CONTEXT", "pd:Location"],
  ["ACTIVITY", "What you are doing", "CONTEXT"],
  ["TASTES", "Tastes and diet", "CONTEXT", "pd:Interest"],
  ["OTHER_FACTS", "Other facts", "CONTEXT"],
  ["PURCHASE_HISTORY", "Purchases", "PERSONAL_DATA", "pd:PurchasesAndSpendingHabit"],
  ["BRAND_PREFERENCES", "Favourite brands", "PERSONAL_DATA", "pd:Preference"],
  ["PAYMENT_REFERENCE", "Payment reference", "PERSONAL_DATA", "pd:FinancialAccount"],
  ["ATTRIBUTES", "Ranges, such as age", "PERSONAL_DATA", "pd:Demographic"],
];

const PURPOSES: Row[] = [
  ["ANY_PURPOSE", "Any purpose", null, "dpv:Purpose"],
  ["MARKETING", "Marketing", "ANY_PURPOSE", "dpv:Marketing"],
  ["OFFERS", "Offers in the store", "MARKETING", "dpv:PersonalisedAdvertising", "individual-decision"],
  ["DIRECT_MARKETING", "Direct marketing", "MARKETING", "dpv:DirectMarketing"],
  ["TELEMARKETING", "Offers by phone", "DIRECT_MARKETING", "telemarketing", "tele-marketing"],
  ["ADVICE", "Help from staff", "ANY_PURPOSE", "dpv:CustomerCare"],
  ["IDENTIFICATION", "Recognising you from brands' records", "ANY_PURPOSE"],
  ["ASSISTANCE", "Agents that you subscribe to", "ANY_PURPOSE", "dpv:ServicePersonalisation"],
  ["ENQUIRY", "Questions from those who have your wallet code", "ANY_PURPOSE"],
  ["RESEARCH", "Surveys and research", "ANY_PURPOSE", "dpv:ResearchAndDevelopment", "develop"],
  ["ADMINISTRATION", "Looking after your account", "ANY_PURPOSE", "dpv:AccountManagement", "admin"],
];

const ROLES: Row[] = [
  ["AGENT", "Agent", null],
  ["SUPERVISOR", "Supervisor", "AGENT"],
  ["DIALLER", "Dialler", null],
];

function termsOf(kind: TermKind, rows: Row[]): Term[] {
  return rows.map(([id, label, broader, ...equivalents]) => ({ id, kind, label, broader, equivalents, ranges: [] }));
}

export const BUILT_IN_TERMS: readonly Term[] = [
  ...termsOf("DATA", DATA),
  ...termsOf("PURPOSE", PURPOSES),
  ...termsOf("ROLE", ROLES),
];
