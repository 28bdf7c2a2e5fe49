// How a shopper's consents and refusals combine into one answer. These functions are pure.
import type { Choice, PartnerKind } from "../../../../generated/prisma/privacy/client.ts";
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";

/** Whoever would get the data. If a property is missing, no audience that is defined by it matches. */
export interface Recipient {
  organizationId?: string;
  kind?: PartnerKind;
  trusted?: boolean;
  campaignId?: string;
  agentId?: string;
  subcontractor?: boolean;
}

export interface Use {
  purpose: string;
  category: string;
  recipient: Recipient;
}

export type ConsentChoice = Pick<
  Choice,
  "id" | "purpose" | "category" | "audience" | "audienceId" | "granted" | "subcontractors"
>;

/** The purposes for which a wallet is queried by its address. */
export const WALLET_PURPOSES = ["ASSISTANCE", "ENQUIRY"];

/**
 * A Prisma filter for plain choices: those that are not wallet rules. The privacy gate and `consentsWithoutWallet`
 * evaluate the rules.
 */
export const PLAIN_CHOICES = { sealedTerms: null };

/** If two audiences both include a recipient, the one with the higher number is a part of the other. */
const AUDIENCE_NARROWNESS: Record<string, number> = {
  EVERYONE: 0,
  TRUSTED: 1,
  KIND: 1,
  PARTNER: 2,
  CAMPAIGN: 3,
  AGENT: 3,
};

/**
 * Whether a shopper's choices allow a use. There must be a consent. A refusal overrides consent, unless the shopper
 * later consents to all or part of what was refused. So a withdrawal always takes effect, and a later consent for
 * everyone does not cancel a refusal for one partner.
 */
export function choicesAllow(vocabulary: Vocabulary, choices: readonly ConsentChoice[], use: Use): boolean {
  const isWithin = (narrow: Omit<Use, "recipient">, broad: ConsentChoice): boolean =>
    vocabulary.within("PURPOSE", narrow.purpose, broad.purpose) &&
    vocabulary.within("DATA", narrow.category, broad.category);
  const isException = (consent: ConsentChoice, refusal: ConsentChoice): boolean =>
    consent.id > refusal.id &&
    isWithin(consent, refusal) &&
    (consent.audience === refusal.audience ||
      (AUDIENCE_NARROWNESS[consent.audience] ?? 0) > (AUDIENCE_NARROWNESS[refusal.audience] ?? 0));

  const relevant = choices.filter((choice) => choiceAppliesTo(vocabulary, choice, use));
  // For a subcontractor, a consent that leaves out subcontractors counts as a refusal.
  const isConsent = ({ granted, subcontractors }: ConsentChoice): boolean =>
    granted && (subcontractors || !use.recipient.subcontractor);
  const refusals = relevant.filter((choice) => !isConsent(choice));
  return relevant.filter(isConsent).some((consent) => refusals.every((refusal) => isException(consent, refusal)));
}

/**
 * Whether a choice covers a use. A general refusal also covers the wallet, but a general consent does not: a consent
 * must name the wallet's facts (CONTEXT or a part of it) and the wallet's purposes.
 */
export function choiceAppliesTo(
  vocabulary: Vocabulary,
  choice: ConsentChoice,
  { purpose, category, recipient }: Use,
): boolean {
  if (
    !audienceIncludes(choice, recipient) ||
    !vocabulary.within("PURPOSE", purpose, choice.purpose) ||
    !vocabulary.within("DATA", category, choice.category)
  )
    return false;
  if (!choice.granted) return true;
  const namesData =
    !vocabulary.within("DATA", category, "CONTEXT") || vocabulary.within("DATA", choice.category, "CONTEXT");
  const namesPurpose = !WALLET_PURPOSES.includes(purpose) || choice.purpose === purpose;
  return namesData && namesPurpose;
}

function audienceIncludes({ audience, audienceId }: ConsentChoice, recipient: Recipient): boolean {
  if (audience === "TRUSTED") return recipient.trusted === true;
  if (audience === "KIND") return recipient.kind === audienceId;
  if (audience === "PARTNER") return recipient.organizationId === audienceId;
  if (audience === "CAMPAIGN") return recipient.campaignId === audienceId;
  if (audience === "AGENT") return recipient.agentId === audienceId;
  return audience === "EVERYONE";
}
