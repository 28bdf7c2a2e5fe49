import { type Intent, type Partner, RefusedError } from "../../../client/index.ts";
import {
  factsNeeded,
  shopperConditions,
  unmetShopperConditions,
} from "../../../domain/campaigns/shopper-conditions.ts";
import { localTime } from "../../../platform/runtime/local-time.ts";

const UNKNOWN = { segment: null, purchases: null };

/** Publishes the offer of each campaign that answers the intent. Doing it again publishes nothing more. */
export async function answerIntent(partner: Partner, { pseudonym, product, store, at }: Intent): Promise<void> {
  try {
    const campaigns = (await partner.campaignsFor(pseudonym)).map(({ id, conditions }) => ({
      id,
      ...shopperConditions.parse(conditions),
    }));
    // The agent asks the gate only for what can matter. With the gate away, the campaigns that need nothing still answer.
    const needs = factsNeeded(campaigns);
    const shopper =
      needs.segment || needs.purchases ? await partner.factsAbout(pseudonym, needs).catch(unlessGateIsAway) : UNKNOWN;
    const scanned = {
      gtin: product.gtin,
      brandHandle: product.brand?.handle ?? null,
      categoryHandle: product.category?.handle ?? null,
    };
    const moment = {
      product: { ...scanned, priceMinor: product.price?.minor ?? null },
      store,
      time: localTime(new Date(at), store.timeZone),
    };

    for (const { id } of campaigns.filter(
      (conditions) => unmetShopperConditions(conditions, moment, shopper).length === 0,
    )) {
      await partner.publishCampaignOffer({ pseudonym, campaignId: id }).catch(unlessRefused);
    }
  } catch (error) {
    unlessRefused(error);
  }
}

/** A refusal would only come again, and hold up the campaigns and intents behind this one. */
function unlessRefused(error: unknown): void {
  if (!(error instanceof RefusedError) || error.transient) throw error;
}

function unlessGateIsAway(error: unknown): typeof UNKNOWN {
  if (error instanceof RefusedError && error.code === "INTERNAL_SERVER_ERROR") return UNKNOWN;
  throw error;
}
