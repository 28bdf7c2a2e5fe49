import type { Choice } from "../../../../generated/prisma/privacy/client.ts";
import type { AudienceInput, Consent, ConsentSetInput } from "../../../../generated/schema/privacy.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { requirePartner } from "../partners.ts";
import { standingOf } from "../standing/standing.ts";
import { walletAgentById } from "../wallet-agents.ts";
import { choicesAllow, PLAIN_CHOICES, type Recipient, WALLET_PURPOSES } from "./combine-choices.ts";
import { requeueMatching } from "./matching.ts";
import { allowedUses } from "./notice.ts";

const MAX_CHOICES = 2000;

type Audience = Pick<Choice, "audience" | "audienceId">;
type NewChoice = Omit<Choice, "id" | "category" | keyof RuleColumns> & Partial<RuleColumns> & { categories: string[] };
type RuleColumns = Pick<Choice, "ruleKey" | "sealedTerms">;

/** A shopper's choices and wallet rules, newest first. An organisation's wallet rules are stored under its id. */
export function listChoices({ db }: Runtime, shopperId: string): Promise<Choice[]> {
  return db.choice.findMany({ where: { shopperId }, orderBy: { id: "desc" } });
}

/**
 * For each purpose and data category, whether the shopper's choices now give consent to this audience. It leaves out
 * the wallet's rules, purposes and facts.
 */
export async function consentsOf(
  runtime: Runtime,
  shopperId: string,
  input?: AudienceInput | null,
): Promise<Consent[]> {
  const { db } = runtime;
  const { recipient, audience } = await readAudience(runtime, input);
  const vocabulary = await vocabularyOf(db);
  const choices = await db.choice.findMany({ where: { shopperId, ...PLAIN_CHOICES } });
  const uses = (await allowedUses(runtime, vocabulary)).filter(
    (use) => !WALLET_PURPOSES.includes(use.purpose) && (use.byPartners || audience === "EVERYONE"),
  );
  return uses.flatMap(({ purpose, byConsent }) =>
    byConsent
      .filter((category) => !vocabulary.within("DATA", category, "CONTEXT"))
      .map((category) => ({
        purpose,
        category,
        granted: choicesAllow(vocabulary, choices, { purpose, category, recipient }),
        subcontractors: choicesAllow(vocabulary, choices, {
          purpose,
          category,
          recipient: { ...recipient, subcontractor: true },
        }),
      })),
  );
}

/** Stores a consent or a refusal. With `rule`, the choice is a wallet rule. */
export async function setConsent(
  runtime: Runtime,
  shopperId: string,
  input: ConsentSetInput,
  rule?: RuleColumns,
): Promise<void> {
  const { db, clock } = runtime;
  const { granted } = input;
  const vocabulary = await vocabularyOf(db);
  const purpose = vocabulary.require("PURPOSE", input.purpose, "purpose");
  const categories = input.categories.map((name, index) => vocabulary.require("DATA", name, "categories", index));
  if (categories.length === 0)
    throw new Refusal("INVALID_INPUT", "Name some data. PERSONAL_DATA is all of it.", "categories");
  if (granted && categories.includes("IDENTIFIER")) {
    const message = "No partner is ever given the customer number.";
    throw new Refusal("INVALID_INPUT", message, "categories", categories.indexOf("IDENTIFIER"));
  }
  const { audience, audienceId } = await readAudience(runtime, input.audience);
  const subcontractors = granted && (input.subcontractors ?? false);
  const choice = {
    shopperId,
    purpose,
    categories,
    audience,
    audienceId,
    granted,
    subcontractors,
    madeAt: clock(),
    ...rule,
  };

  await db.$transaction(async (tx) => {
    await recordChoice(tx, choice);
    await requeueMatching(tx, runtime.vault, shopperId, choice.madeAt);
    // The limit does not apply to a plain refusal, so a shopper can always withdraw consent.
    if ((granted || rule) && (await tx.choice.count({ where: { shopperId } })) > MAX_CHOICES) {
      throw new Refusal("INVALID_INPUT", `A shopper can have at most ${MAX_CHOICES} choices.`);
    }
  });
}

/**
 * Replaces any earlier choice for the same purpose, audience and category. The new row has a higher id, so it counts as
 * the latest choice. The shopper's choices stay locked until the transaction ends.
 */
export async function recordChoice(tx: Transaction, { categories, ...choice }: NewChoice): Promise<void> {
  const { shopperId, purpose, audience, audienceId, ruleKey = "" } = choice;
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.consentChoices}::int, hashtext(${shopperId}))`;
  await tx.choice.deleteMany({
    where: { shopperId, purpose, audience, audienceId, ruleKey, category: { in: categories } },
  });
  await tx.choice.createMany({ data: [...new Set(categories)].map((category) => ({ ...choice, category })) });
}

/** Turns the input into the stored columns, and into a `recipient` with what all members of the audience share. */
async function readAudience(
  runtime: Runtime,
  input?: AudienceInput | null,
): Promise<Audience & { recipient: Recipient }> {
  const { db } = runtime;
  const fields: AudienceInput = input ?? {};
  const { trusted, partnerKind, organizationId, campaignId, agentId, ...unhandled } = fields;
  // A new kind of audience fails the type check here. Otherwise it would be stored as EVERYONE.
  unhandled satisfies Record<string, never>;
  const audiences = [trusted || null, partnerKind, organizationId, campaignId, agentId];
  if (audiences.filter((audience) => audience !== null && audience !== undefined).length > 1) {
    throw new Refusal("INVALID_INPUT", "Name one audience at a time.", "audience");
  }
  if (agentId)
    return { audience: "AGENT", audienceId: (await walletAgentById(runtime, agentId)).id, recipient: { agentId } };
  if (trusted) return { audience: "TRUSTED", audienceId: "", recipient: { trusted } };
  if (partnerKind) return { audience: "KIND", audienceId: partnerKind, recipient: { kind: partnerKind } };
  if (typeof organizationId === "string") {
    const audienceId = await requirePartner(runtime, organizationId, "audience");
    return { audience: "PARTNER", audienceId, recipient: await standingOf(db, audienceId) };
  }
  if (typeof campaignId === "string") {
    const campaign = requireFound(
      await db.workCampaign.findUnique({ where: { id: campaignId } }),
      "campaign",
      "audience",
      "campaignId",
    );
    const recipient = { ...(await standingOf(db, campaign.organizationId)), campaignId };
    return { audience: "CAMPAIGN", audienceId: campaignId, recipient };
  }
  return { audience: "EVERYONE", audienceId: "", recipient: {} };
}
