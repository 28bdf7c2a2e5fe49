import { type Intent, type Partner, RefusedError } from "../../../client/index.ts";
import {
  factsNeeded,
  shopperConditions,
  unmetShopperConditions,
} from "../../../domain/campaigns/shopper-conditions.ts";
import { localTime } from "../../../platform/runtime/local-time.ts";

const NO_FACTS = { segment: null, purchases: null };

/** Publishes the offer of each campaign that matches the intent. It is idempotent. */
export async function answerIntent(partner: Partner, { pseudonym, product, store, at }: Intent): Promise<void> {
  try {
    const campaigns = (await partner.campaignsFor(pseudonym)).map(({ id, conditions }) => ({
      id,
      ...shopperConditions.parse(conditions),
    }));
    // Asks the privacy gate only for the facts that some campaign needs. If the gate is unavailable, the campaigns that
    // need no facts still make offers.
    const needs = factsNeeded(campaigns);
    const shopper =
      needs.segment || needs.purchases
        ? await partner.factsAbout(pseudonym, needs).catch(noFactsIfGateUnavailable)
        : NO_FACTS;
    const scanned = {
      gtin: product.gtin,
      brandHandle: product.brand?.handle ?? null,
      categoryHandle: product.category?.handle ?? null,
    };
    const scanContext = {
      product: { ...scanned, priceMinor: product.price?.minor ?? null },
      store,
      time: localTime(new Date(at), store.timeZone),
    };

    const matching = campaigns.filter(
      (conditions) => unmetShopperConditions(conditions, scanContext, shopper).length === 0,
    );
    for (const { id } of matching) {
      await partner.publishCampaignOffer({ pseudonym, campaignId: id }).catch(ignoreRefusal);
    }
  } catch (error) {
    ignoreRefusal(error);
  }
}

/** Rethrows all but a permanent refusal. Retrying that would fail again, and block the later campaigns and intents. */
function ignoreRefusal(error: unknown): void {
  if (!(error instanceof RefusedError) || error.transient) throw error;
}

function noFactsIfGateUnavailable(error: unknown): typeof NO_FACTS {
  if (error instanceof RefusedError && error.code === "INTERNAL_SERVER_ERROR") return NO_FACTS;
  throw error;
}
