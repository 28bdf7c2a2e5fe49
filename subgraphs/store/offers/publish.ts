// Every refusal here follows from what the publisher already knows. Whatever depends on the shopper, such as the visit
// having ended or a limit being reached, only decides whether the offer is delivered: it is stored and acknowledged alike.
import { z } from "zod";
import type { Offer } from "../../../generated/prisma/store/client.ts";
import type { CampaignOfferPublishInput, OfferPublishInput } from "../../../generated/schema/store.ts";
import { type Caller, CHAIN, holderIds } from "../../../platform/access/caller.ts";
import { parseTerms } from "../../../platform/campaigns/terms.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { idempotencyKey, parseInput } from "../../../platform/input/parse.ts";
import { campaignsFor } from "../campaigns/answer.ts";
import { isForShopper } from "../campaigns/audience.ts";
import { type Campaign, lacksApproval, withRule } from "../campaigns/lifecycle.ts";
import { objectionsToSetting, settingOf } from "../campaigns/objections.ts";
import { offerSettings } from "../campaigns/settings.ts";
import { type IntentInVisit, intentBehind } from "../intents/pseudonyms.ts";
import { countPartnerRequest } from "../partners/rate.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { isOpen, lockVisit } from "../visits/open-visit.ts";
import { objectionsToGrant } from "./bounds.ts";
import { type DraftOffer, draftOffer, GIVEN, issueOffer } from "./issue.ts";

/** How many offers of one organisation, with all its subcontractors, a shopper is shown for one scan. */
const MAX_OFFERS_PER_INTENT = 5;

type Source = Pick<DraftOffer, "terms" | "campaign">;

export async function publishOffer(runtime: Runtime, caller: Caller, input: OfferPublishInput): Promise<Offer> {
  const key = parseInput(z.object({ idempotencyKey }), input).idempotencyKey;
  const intent = await intentToAnswer(runtime, caller, input.pseudonym);
  const terms = parseTerms(input, intent.visit.store.currency);
  return publish(
    runtime,
    caller,
    intent,
    { scope: `offerPublish/${caller.id}`, key, input: [intent.id, terms] },
    async (tx) => {
      if (caller.kind === "PARTNER" && (await offerSettings(tx)).approvalRequired) {
        throw new Refusal(
          "APPROVAL_REQUIRED",
          "This chain approves partners' offers first. Make it a campaign, and publish that.",
        );
      }
      return { terms };
    },
  );
}

/** A campaign answers an intent once, however often it is asked to. */
export async function publishFromCampaign(
  runtime: Runtime,
  caller: Caller,
  { pseudonym, campaignId }: CampaignOfferPublishInput,
): Promise<Offer> {
  const intent = await intentToAnswer(runtime, caller, pseudonym);
  return publish(
    runtime,
    caller,
    intent,
    { scope: `campaignOfferPublish/${caller.id}`, key: `${campaignId}/${intent.id}`, input: null },
    async (tx) => {
      const row = await tx.campaign.findFirst({ where: { id: campaignId, ownerId: { in: employersOf(caller) } } });
      const campaign = withRule(found(row, "campaign of yours", "campaignId"));
      if (campaign.status !== "LAUNCHED")
        throw new Refusal("STATE_CONFLICT", "This campaign is not running.", "campaignId");
      if (lacksApproval(campaign, (await offerSettings(tx)).approvalRequired)) {
        throw new Refusal("APPROVAL_REQUIRED", "The chain has yet to approve this campaign.", "campaignId");
      }
      const [objection] = objectionsToSetting(campaign, settingOf(intent.visit.store, intent.product, intent.at));
      if (objection) throw new Refusal("OFFER_NOT_APPLICABLE", objection, "campaignId");
      return { terms: campaign.terms, campaign };
    },
  );
}

/** The caller's campaigns that answer an intent, short of their conditions on the shopper. */
export async function campaignsToAnswer(runtime: Runtime, caller: Caller, pseudonym: string): Promise<Campaign[]> {
  const intent = await intentBehind(runtime, caller, pseudonym);
  if (!intent || intent.expiresAt <= runtime.clock()) return [];
  const campaigns = await campaignsFor(
    runtime.db,
    employersOf(caller),
    settingOf(intent.visit.store, intent.product, intent.at),
    intent.at,
  );
  const approvalRequired = campaigns.length > 0 && (await offerSettings(runtime.db)).approvalRequired;
  return campaigns.filter((campaign) => !lacksApproval(campaign, approvalRequired));
}

/** Whose campaigns a caller may run: its own and, as in-house software, those of whoever signed its grant. */
function employersOf(caller: Caller): string[] {
  return holderIds(caller).slice(caller.hops.at(-1)?.inHouse ? -2 : -1);
}

async function intentToAnswer(runtime: Runtime, caller: Caller, pseudonym: string): Promise<IntentInVisit> {
  await countPartnerRequest(runtime, caller);
  return found(await intentBehind(runtime, caller, pseudonym), "pseudonym of yours", "pseudonym");
}

async function publish(
  runtime: Runtime,
  publisher: Caller,
  intent: IntentInVisit,
  request: Parameters<typeof once>[1],
  sourceIn: (tx: Transaction) => Promise<Source>,
): Promise<Offer> {
  const { db, events } = runtime;
  const now = runtime.clock();
  const id = await db.$transaction((tx) =>
    once(tx, request, async (id) => {
      if (intent.expiresAt <= now)
        throw new Refusal("PSEUDONYM_EXPIRED", "The time to answer this intent has passed.", "pseudonym");
      const draft = await draftOffer(
        tx,
        { ...(await sourceIn(tx)), publisher },
        settingOf(intent.visit.store, intent.product, now),
        now,
      );
      const [objection] = objectionsToGrant(publisher, draft);
      if (objection) throw objection;

      const visit = (await lockVisit(tx, intent.visitId)) ?? intent.visit;
      const earlier = await tx.offer.count({
        where: { intentId: intent.id, issuerId: publisher.organizationId ?? CHAIN, ...GIVEN },
      });
      const delivered =
        isOpen(visit, now) &&
        draft.maxMinor > 0 &&
        earlier < MAX_OFFERS_PER_INTENT &&
        (await isForShopper(runtime, tx, draft, visit, now));
      await issueOffer(tx, visit, draft, { id, intentId: intent.id, delivered }, now);
    }),
  );
  void events.announce();
  return db.offer.findUniqueOrThrow({ where: { id } });
}
