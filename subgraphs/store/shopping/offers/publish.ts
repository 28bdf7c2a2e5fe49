// Every refusal here follows from what the publisher already knows. Whatever depends on the shopper, such as the visit
// having ended, the stock or a limit being reached, only decides whether the offer is delivered: it is stored and acknowledged alike.
import { z } from "zod";
import { parseTerms } from "../../../../domain/campaigns/terms.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { CampaignOfferPublishInput, OfferPublishInput } from "../../../../generated/schema/store.ts";
import { type Caller, holderIds } from "../../../../platform/access/caller.ts";
import { fingerprintOf, keyReused } from "../../../../platform/database/idempotency.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { idempotencyKey, parseInput } from "../../../../platform/input/parse.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadApprovalRequired } from "../../catalogue/settings/loaders.ts";
import { NOBODY } from "../../customers/shoppers.ts";
import { campaignsFor } from "../../promotions/campaigns/applicable.ts";
import { scanContextOf, unmetConditions, withoutStock } from "../../promotions/campaigns/conditions.ts";
import { type Campaign, lacksApproval, withRule } from "../../promotions/campaigns/lifecycle.ts";
import { loadCampaign } from "../../promotions/campaigns/loaders.ts";
import { grantViolations } from "../../promotions/offer-terms/bounds.ts";
import type { DraftOffer } from "../../promotions/offer-terms/draft.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { Runtime } from "../../runtime.ts";
import { type IntentInVisit, intentBehind } from "../intents/pseudonyms.ts";
import { changeVisit, retryOnConflict } from "../visits/change.ts";
import { isOpen } from "../visits/open-visit.ts";
import { isForShopper } from "./audience.ts";
import { newOffer } from "./issue.ts";
import { loadOffer } from "./loaders.ts";
import { mayKnowShoppers, withoutWords, withWords } from "./words.ts";

/** How many offers of one organisation, with all its subcontractors, a shopper is shown for one scan. */
const MAX_OFFERS_PER_INTENT = 5;

const keyed = z.object({ idempotencyKey });

interface Publication {
  pseudonym: string;
  scope: string;
  keyOf(intentId: string): string;
  /** What a repeat must have the same, and how the offer's terms are found if it is none. */
  read(intent: IntentInVisit): {
    input: unknown;
    /** Those of a direct offer, which were written for this one shopper. */
    words?: Pick<Offer, "title" | "reason">;
    source(approvalRequired: boolean): Promise<Pick<DraftOffer, "terms" | "campaign">>;
  };
}

export function publishOffer(runtime: Runtime, caller: Caller, input: OfferPublishInput): Promise<Offer> {
  const key = parseInput(keyed, input).idempotencyKey;
  return publish(runtime, caller, {
    pseudonym: input.pseudonym,
    scope: `offerPublish/${caller.id}`,
    keyOf: () => key,
    read(intent) {
      const terms = parseTerms(input, intent.store.currency);
      return {
        input: [intent.id, terms],
        words: terms,
        async source(approvalRequired) {
          if (caller.kind !== "PARTNER" || !approvalRequired) return { terms };
          throw new Refusal(
            "APPROVAL_REQUIRED",
            "This chain approves partners' offers first. Make it a campaign, and publish that.",
          );
        },
      };
    },
  });
}

/** A campaign answers an intent once, however often it is asked to. */
export function publishFromCampaign(
  runtime: Runtime,
  caller: Caller,
  { pseudonym, campaignId }: CampaignOfferPublishInput,
): Promise<Offer> {
  return publish(runtime, caller, {
    pseudonym,
    scope: `campaignOfferPublish/${caller.id}`,
    keyOf: (intentId) => `${campaignId}/${intentId}`,
    read: ({ store, product, at }) => ({
      input: null,
      async source(approvalRequired) {
        const row = await loadCampaign(runtime, campaignId);
        const campaign = withRule(
          found(row && employersOf(caller).includes(row.ownerId) ? row : null, "campaign of yours", "campaignId"),
        );
        if (campaign.status !== "LAUNCHED")
          throw new Refusal("STATE_CONFLICT", "This campaign is not running.", "campaignId");
        if (lacksApproval(campaign, approvalRequired))
          throw new Refusal("APPROVAL_REQUIRED", "The chain has yet to approve this campaign.", "campaignId");
        const [objection] = unmetConditions(withoutStock(campaign), scanContextOf(store, product, at));
        if (objection) throw new Refusal("OFFER_NOT_APPLICABLE", objection, "campaignId");
        return { terms: campaign.terms, campaign };
      },
    }),
  });
}

/** The caller's campaigns that answer an intent, short of their conditions on the shopper. */
export async function campaignsToAnswer(runtime: Runtime, caller: Caller, pseudonym: string): Promise<Campaign[]> {
  const intent = await intentBehind(runtime, caller, pseudonym);
  if (!intent || intent.expiresAt <= runtime.clock()) return [];
  const campaigns = await campaignsFor(
    runtime,
    employersOf(caller),
    scanContextOf(intent.store, intent.product, intent.at),
    intent.at,
  );
  const approvalRequired = campaigns.length > 0 && (await loadApprovalRequired(runtime));
  return campaigns.filter((campaign) => !lacksApproval(campaign, approvalRequired));
}

/** Whose campaigns a caller may run: its own and, as in-house software, those of whoever signed its grant. */
function employersOf(caller: Caller): string[] {
  return holderIds(caller).slice(caller.hops.at(-1)?.inHouse ? -2 : -1);
}

async function publish(runtime: Runtime, publisher: Caller, publication: Publication): Promise<Offer> {
  const { db, events, clock, telemetry } = runtime;
  const counted = countPartnerRequest(runtime, publisher);
  return retryOnConflict(async () => {
    const [, known, approvalRequired] = await Promise.all([
      counted,
      intentBehind(runtime, publisher, publication.pseudonym, publication),
      loadApprovalRequired(runtime),
    ]);
    const intent = found(known, "pseudonym of yours", "pseudonym");
    const { visit, store, product } = intent;
    const { input, words, source } = publication.read(intent);
    const reply = (offer: Offer): Offer => (words ? withWords(offer, words) : offer);
    const fingerprint = fingerprintOf(input);
    if (visit.resultId) {
      if (visit.fingerprint !== fingerprint) throw keyReused();
      return reply(await required(loadOffer(runtime, visit.resultId)));
    }

    const now = clock();
    if (intent.expiresAt <= now)
      throw new Refusal("PSEUDONYM_EXPIRED", "The time to answer this intent has passed.", "pseudonym");
    const draft = await draftOffer(
      db,
      { ...(await source(approvalRequired)), publisher },
      scanContextOf(store, product, now),
      now,
    );
    const [objection] = grantViolations(publisher, draft);
    if (objection) throw objection;
    const delivered =
      isOpen(visit, now) &&
      draft.maxMinor > 0 &&
      (!draft.campaign || unmetConditions(draft.campaign, scanContextOf(store, product, intent.at)).length === 0) &&
      visit.given < MAX_OFFERS_PER_INTENT &&
      (await isForShopper(runtime, db, draft, visit, now));
    const wordsShownUntil = words && mayKnowShoppers(publisher) ? intent.expiresAt : undefined;
    const worded = newOffer(visit, draft, { intentId: intent.id, wordsShownUntil, delivered }, now);
    const offer = words && visit.shopperId === NOBODY ? withoutWords(runtime, worded, publisher) : worded;
    const claim = { scope: publication.scope, key: publication.keyOf(intent.id), fingerprint, resultId: offer.id };
    if (!(await changeVisit(runtime, { visit, at: now, claim, offers: [offer] }))) return null;
    telemetry.scanToOffer.observe((clock().getTime() - intent.at.getTime()) / SECOND);
    void events.announce();
    return reply(offer);
  });
}
