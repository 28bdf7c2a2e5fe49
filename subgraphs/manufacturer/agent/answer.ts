import { type Intent, type Partner, RefusedError } from "../../../client/index.ts";
import { answers, type Scan } from "../../../platform/campaigns/rule.ts";
import { describeBenefit } from "../../../platform/campaigns/terms.ts";
import { candidatesFor } from "../campaigns/campaigns.ts";
import type { Runtime } from "../runtime.ts";

/** Publishes the offer of each campaign that answers the intent. Doing it again publishes nothing more. */
export async function answerIntent(
  runtime: Runtime,
  partner: Partner,
  holderId: string,
  intent: Intent,
): Promise<void> {
  const { pseudonym, product, store } = intent;
  if (new Date(intent.expiresAt) <= runtime.clock()) return;

  const scan: Scan = {
    gtin: product.gtin,
    category: product.category?.handle ?? null,
    price: product.price ?? null,
    regions: store.regions,
    currency: store.currency,
    segment: null,
  };
  try {
    const campaigns = await candidatesFor(runtime, holderId, scan);
    // The agent asks about the shopper only when the answer can matter.
    if (campaigns.some((campaign) => campaign.conditions.segments.length > 0)) {
      // With the gate away, the campaigns that need nothing personal still answer.
      scan.segment = await partner.segmentOf(pseudonym).catch(unlessGateIsAway);
    }
    for (const { id, title, reason, benefit, validForHours } of campaigns.filter((rule) => answers(rule, scan))) {
      const terms = { title, reason, validForHours, ...describeBenefit(benefit) };
      await partner.publishOffer({ pseudonym, ...terms, idempotencyKey: `${id}/${pseudonym}` }).catch(unlessRefused);
    }
  } catch (error) {
    unlessRefused(error);
  }
}

/** A refusal would only come again, and hold up the campaigns and intents behind this one. */
function unlessRefused(error: unknown): void {
  if (!(error instanceof RefusedError) || error.transient) throw error;
}

function unlessGateIsAway(error: unknown): null {
  if (error instanceof RefusedError && error.code === "INTERNAL_SERVER_ERROR") return null;
  throw error;
}
