// Describes wallet facts, wallet rules and consent choices in the shopper's words.
import type { Precision, RuleFragment } from "../../generated/operations/web.ts";
import { PARTNER_KINDS } from "../ui/labels.ts";

export const FACTS: Record<string, string> = {
  ":location": "where I am",
  ":activity": "what I am doing",
  ":likes": "what I like",
  ":diet": "my diet",
  ":postcode": "my postcode",
  ":birthDate": "my birth date",
  ":email": "my e-mail address",
  ":phone": "my phone number",
  ":firstName": "my first name",
  ":weather": "the weather where I am",
  ":mutes": "the topics that I have muted",
  ":onlyWants": "what I want to hear about now",
};

export const PRECISIONS: Record<Precision, string> = {
  EXACT: "exactly",
  BUILDING: "only the building or store",
  DISTRICT: "only the district",
  TOWN: "only the town",
  AGE_RANGE: "only my age range",
};

const DEFAULT_AUDIENCE_BY_PURPOSE: Record<string, string> = {
  OFFERS: "Brands",
  ADVICE: "Staff who help me",
  ENQUIRY: "People with my code",
  ASSISTANCE: "My wallet agents",
};

export const factInWords = (fact: string): string =>
  FACTS[fact] ??
  `my ${fact
    .replace(/^.*[:#/]/, "")
    .replace(/[A-Z]/g, " $&")
    .toLowerCase()}`;

function audienceInWords({ audience, purpose }: RuleFragment): string {
  const { trusted, partnerKind, organization, campaign, agent: walletAgent } = audience;
  const named = walletAgent ?? campaign ?? organization;
  if (named) return named.name;
  if (partnerKind) return PARTNER_KINDS[partnerKind];
  if (trusted) return "Partners that the store trusts";
  return DEFAULT_AUDIENCE_BY_PURPOSE[purpose] ?? "Everyone";
}

/** Describes a wallet rule or a consent choice in one sentence. */
export function ruleInWords(rule: RuleFragment, labelOf: (id: string) => string): string {
  const { purpose, category, granted, subcontractors, terms } = rule;
  const who = audienceInWords(rule) + (subcontractors ? " and their subcontractors" : "");
  const permission = granted ? "may" : "may not";
  const verb = terms?.writes ? "add to" : "know";
  const subject = terms?.fact ? factInWords(terms.fact) : `my ${labelOf(category).toLowerCase().replace(/^all /, "")}`;
  // Weekdays count from 1 for Monday, and 1 January 2024 was a Monday.
  const days = terms?.during?.weekdays
    .map((day) => new Date(2024, 0, day).toLocaleDateString("en", { weekday: "short" }))
    .join(", ")
    .replace("Mon, Tue, Wed, Thu, Fri", "weekdays");
  const parts = [
    `${who} ${permission} ${verb} ${subject}`,
    !(purpose in DEFAULT_AUDIENCE_BY_PURPOSE) && `for ${labelOf(purpose).toLowerCase()}`,
    terms && terms.precision !== "EXACT" && `but ${PRECISIONS[terms.precision]}`,
    terms?.substitute && `but get a substitute value like ${terms.substitute}`,
    terms?.during && `on ${days} from ${terms.during.from} to ${terms.during.until}`,
    terms?.hasCheck && (terms.label ?? "if a condition is met"),
  ];
  return `${parts.filter(Boolean).join(", ")}.`;
}
