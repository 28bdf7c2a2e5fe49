// The feeds on which the retailer and each partner receive intents.
import { z } from "zod";
import { limitsAllow, mayActOnProduct } from "../../../../domain/grants/limits.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { type Feed, renewCursor } from "../../../../platform/events/channel.ts";
import type { NewEvent } from "../../../../platform/events/table.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { Runtime } from "../../runtime.ts";

/**
 * The event carries the facts that a grant's limits are checked against, as they were at the scan. So delivering it
 * needs no database read.
 */
const intentEvent = z.object({
  intentId: z.string(),
  shopperId: z.string(),
  at: z.coerce.date(),
  expiresAt: z.coerce.date(),
  store: z.object({ id: z.string(), regions: z.array(z.string()), postcode: z.string() }),
  product: z.object({
    gtin: z.string(),
    ownerId: z.string().nullable(),
    brandHandle: z.string().nullable(),
    categoryHandle: z.string().nullable(),
  }),
});

export type IntentEvent = z.infer<typeof intentEvent>;

function topicOf(organizationId: string): string {
  return `intents/${organizationId}`;
}

/** An intent goes to the retailer, and to the partner that the product's brand is assigned to, if there is one. */
export function intentEvents(payload: IntentEvent): NewEvent[] {
  const { ownerId } = payload.product;
  return (ownerId ? [RETAILER, ownerId] : [RETAILER]).map((organizationId) => ({
    topic: topicOf(organizationId),
    payload,
  }));
}

/** The feed of the caller's organisation, limited to the stores and products that the caller's grants allow. */
export function intentFeed(caller: Caller): Feed<IntentEvent> {
  return {
    topic: topicOf(caller.organizationId ?? caller.id),
    payload: intentEvent,
    start: "next",
    isVisible: ({ store, product }) => limitsAllow(caller.limits, { store }) && mayActOnProduct(caller, product),
  };
}

/** Renews the cursor `after`. Without one, returns a cursor at the present end of the caller's feed. */
export async function freshIntentCursor(runtime: Runtime, caller: Caller, after?: string | null): Promise<string> {
  if (!after) return runtime.events.headCursor(intentFeed(caller).topic);
  await countPartnerRequest(runtime, caller);
  return renewCursor(runtime.events, intentFeed(caller), after);
}
