import type { Choice, PartnerKind } from "../../../../generated/prisma/privacy/client.ts";
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";

/** What a choice can ask of whoever would get the data. What is not known matches no choice about it. */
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

export const WALLET_PURPOSES = ["ASSISTANCE", "ENQUIRY"];

/** Selects the choices that have no terms. Those that do are weighed by the gate, and by `agrees`. */
export const PLAIN_CHOICES = { sealedTerms: null };

/** Of two audiences that both include a recipient, the one of higher rank lies within the other. */
const AUDIENCE_NARROWNESS: Record<string, number> = {
  EVERYONE: 0,
  TRUSTED: 1,
  KIND: 1,
  PARTNER: 2,
  CAMPAIGN: 3,
  AGENT: 3,
};

/**
 * Whether a shopper's choices allow a use. It takes a yes, and a no beats every yes but a later one that makes an
 * exception within it. So a withdrawal always holds, and "yes to all" does not undo "never to them".
 */
export function consents(vocabulary: Vocabulary, choices: readonly ConsentChoice[], use: Use): boolean {
  const isWithin = (narrow: Omit<Use, "recipient">, broad: ConsentChoice): boolean =>
    vocabulary.within("PURPOSE", narrow.purpose, broad.purpose) &&
    vocabulary.within("DATA", narrow.category, broad.category);
  const isException = (consent: ConsentChoice, refusal: ConsentChoice): boolean =>
    consent.id > refusal.id &&
    isWithin(consent, refusal) &&
    (consent.audience === refusal.audience ||
      (AUDIENCE_NARROWNESS[consent.audience] ?? 0) > (AUDIENCE_NARROWNESS[refusal.audience] ?? 0));

  const relevant = choices.filter((choice) => choiceAppliesTo(vocabulary, choice, use));
  // A yes that leaves subcontractors out is a no to them.
  const isConsent = ({ granted, subcontractors }: ConsentChoice): boolean =>
    granted && (subcontractors || !use.recipient.subcontractor);
  const refusals = relevant.filter((choice) => !isConsent(choice));
  return relevant.filter(isConsent).some((consent) => refusals.every((refusal) => isException(consent, refusal)));
}

/** A broad no reaches the wallet, and a broad yes does not: its facts, and its two purposes, have to be named. */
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
