// Publishing an offer in answer to an intent, either directly or from a campaign.
//
// The reply must reveal nothing about the shopper. So every refusal here follows from what the publisher already knows.
// Other facts, such as an ended visit, the stock or a limit that has been reached, only decide whether the offer is
// delivered. The offer is stored and acknowledged in the same way in both cases.
import { z } from "zod";
import { parseTerms } from "../../../../domain/campaigns/terms.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { CampaignOfferPublishInput, OfferPublishInput } from "../../../../generated/schema/store.ts";
import { type Caller, holderIds } from "../../../../platform/access/caller.ts";
import { fingerprintOf, keyReused } from "../../../../platform/database/idempotency.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { idempotencyKey, parseInput } from "../../../../platform/input/parse.ts";
import { ERASED_SHOPPER_ID } from "../../../../platform/own-data/erased.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadApprovalRequired } from "../../catalogue/settings/loaders.ts";
import { applicableCampaigns } from "../../promotions/campaigns/applicable.ts";
import { scanContextOf, unmetConditions, withoutStockCondition } from "../../promotions/campaigns/conditions.ts";
import { type Campaign, lacksApproval, withRule } from "../../promotions/campaigns/lifecycle.ts";
import { loadCampaign } from "../../promotions/campaigns/loaders.ts";
import type { DraftOffer } from "../../promotions/offer-terms/draft.ts";
import { draftOffer } from "../../promotions/offer-terms/draft.ts";
import { grantViolations } from "../../promotions/offer-terms/grant-limits.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { Runtime } from "../../runtime.ts";
import { type IntentInVisit, resolvePseudonym } from "../intents/pseudonyms.ts";
import { changeVisit, retryOnConflict } from "../visits/change.ts";
import { isOpen } from "../visits/open-visit.ts";
import { shouldDeliver } from "./audience.ts";
import { newOffer } from "./issue.ts";
import { loadOffer } from "./loaders.ts";
import { mayReadProfiles, withoutWords, withWords } from "./words.ts";

/** The most offers that a shopper gets for one scan from one organisation, including its subcontractors. */
const MAX_OFFERS_PER_INTENT = 5;

const idempotentInput = z.object({ idempotencyKey });

/** What differs between publishing directly and publishing from a campaign. */
interface Publication {
  pseudonym: string;
  /** The scope of the idempotency key. */
  scope: string;
  /** The idempotency key. */
  keyOf(intentId: string): string;
  parse(intent: IntentInVisit): {
    /** What must be the same when the request is repeated with the same key. */
    input: unknown;
    /** The title and reason of a direct offer, which were written for this one shopper. */
    words?: Pick<Offer, "title" | "reason">;
    /** Finds the offer's terms, or refuses the request. It is not called for a repeated request. */
    findTerms(approvalRequired: boolean): Promise<Pick<DraftOffer, "terms" | "campaign">>;
  };
}

export function publishOffer(runtime: Runtime, caller: Caller, input: OfferPublishInput): Promise<Offer> {
  const key = parseInput(idempotentInput, input).idempotencyKey;
  return publish(runtime, caller, {
    pseudonym: input.pseudonym,
    scope: `offerPublish/${caller.id}`,
    keyOf: () => key,
    parse(intent) {
      const terms = parseTerms(input, intent.store.currency);
      return {
        input: [intent.id, terms],
        words: terms,
        async findTerms(approvalRequired) {
          if (caller.kind !== "PARTNER" || !approvalRequired) return { terms };
          throw new Refusal(
            "APPROVAL_REQUIRED",
            "This retailer approves partners' offers first. Make it a campaign, and publish that.",
          );
        },
      };
    },
  });
}

/** A campaign makes only one offer for an intent, however often this is called. */
export function publishFromCampaign(
  runtime: Runtime,
  caller: Caller,
  { pseudonym, campaignId }: CampaignOfferPublishInput,
): Promise<Offer> {
  return publish(runtime, caller, {
    pseudonym,
    scope: `campaignOfferPublish/${caller.id}`,
    keyOf: (intentId) => `${campaignId}/${intentId}`,
    parse: ({ store, product, at }) => ({
      input: null,
      async findTerms(approvalRequired) {
        const row = await loadCampaign(runtime, campaignId);
        const campaign = withRule(
          requireFound(
            row && campaignOwnersFor(caller).includes(row.ownerId) ? row : null,
            "campaign of yours",
            "campaignId",
          ),
        );
        if (campaign.status !== "LAUNCHED")
          throw new Refusal("STATE_CONFLICT", "This campaign is not running.", "campaignId");
        if (lacksApproval(campaign, approvalRequired))
          throw new Refusal("APPROVAL_REQUIRED", "The retailer has yet to approve this campaign.", "campaignId");
        const [reason] = unmetConditions(withoutStockCondition(campaign), scanContextOf(store, product, at));
        if (reason) throw new Refusal("OFFER_NOT_APPLICABLE", reason, "campaignId");
        return { terms: campaign.terms, campaign };
      },
    }),
  });
}

/** The caller's campaigns that apply to an intent. Their conditions on the shopper are not checked here. */
export async function campaignsForIntent(runtime: Runtime, caller: Caller, pseudonym: string): Promise<Campaign[]> {
  const intent = await resolvePseudonym(runtime, caller, pseudonym);
  if (!intent || intent.expiresAt <= runtime.clock()) return [];
  const campaigns = await applicableCampaigns(
    runtime,
    campaignOwnersFor(caller),
    scanContextOf(intent.store, intent.product, intent.at),
    intent.at,
  );
  const approvalRequired = campaigns.length > 0 && (await loadApprovalRequired(runtime));
  return campaigns.filter((campaign) => !lacksApproval(campaign, approvalRequired));
}

/**
 * The owners whose campaigns a caller may run: itself and, if it is in-house software, the holder that signed its
 * grant.
 */
function campaignOwnersFor(caller: Caller): string[] {
  return holderIds(caller).slice(caller.hops.at(-1)?.inHouse ? -2 : -1);
}

async function publish(runtime: Runtime, publisher: Caller, publication: Publication): Promise<Offer> {
  const { db, events, clock, telemetry } = runtime;
  // Started outside the loop, so that a retry is not counted as another request.
  const rateLimitCheck = countPartnerRequest(runtime, publisher);
  return retryOnConflict(async () => {
    const [, resolved, approvalRequired] = await Promise.all([
      rateLimitCheck,
      resolvePseudonym(runtime, publisher, publication.pseudonym, publication),
      loadApprovalRequired(runtime),
    ]);
    const intent = requireFound(resolved, "pseudonym of yours", "pseudonym");
    const { visit, store, product } = intent;
    const { input, words, findTerms } = publication.parse(intent);
    const reply = (offer: Offer): Offer => (words ? withWords(offer, words) : offer);
    const fingerprint = fingerprintOf(input);
    // The idempotency key has been used before, so return the same offer.
    if (visit.resultId) {
      if (visit.fingerprint !== fingerprint) throw keyReused();
      return reply(await required(loadOffer(runtime, visit.resultId)));
    }

    const now = clock();
    if (intent.expiresAt <= now)
      throw new Refusal("PSEUDONYM_EXPIRED", "The time to answer this intent has passed.", "pseudonym");
    const origin = { ...(await findTerms(approvalRequired)), publisher };
    const draft = await draftOffer(db, origin, scanContextOf(store, product, now), now);
    const [violation] = grantViolations(publisher, draft);
    if (violation) throw violation;

    // From here on, nothing may be refused: the rest depends on the shopper.
    const delivered =
      isOpen(visit, now) &&
      draft.maxMinor > 0 &&
      (!draft.campaign || unmetConditions(draft.campaign, scanContextOf(store, product, intent.at)).length === 0) &&
      visit.given < MAX_OFFERS_PER_INTENT &&
      (await shouldDeliver(runtime, db, draft, visit, now));
    const wordsShownUntil = words && mayReadProfiles(publisher) ? intent.expiresAt : undefined;
    const withOriginalWords = newOffer(visit, draft, { intentId: intent.id, wordsShownUntil, delivered }, now);
    const offer =
      words && visit.shopperId === ERASED_SHOPPER_ID
        ? withoutWords(runtime, withOriginalWords, publisher)
        : withOriginalWords;
    const claim = { scope: publication.scope, key: publication.keyOf(intent.id), fingerprint, resultId: offer.id };
    if (!(await changeVisit(runtime, { visit, at: now, claim, offers: [offer] }))) return null;
    telemetry.scanToOffer.observe((clock().getTime() - intent.at.getTime()) / SECOND);
    void events.announce();
    return reply(offer);
  });
}
