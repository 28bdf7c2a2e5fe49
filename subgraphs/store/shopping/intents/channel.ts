import { z } from "zod";
import { allow, reachesProduct } from "../../../../domain/grants/limits.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { type Feed, renewCursor } from "../../../../platform/events/channel.ts";
import type { NewEvent } from "../../../../platform/events/table.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { Runtime } from "../../runtime.ts";

/** It carries what limits are checked against, as things stood at the scan, so that delivery needs no look-up. */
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

/** An intent goes to the chain, and to the owner of the product's brand if there is one. */
export function intentEvents(payload: IntentEvent): NewEvent[] {
  const { ownerId } = payload.product;
  return (ownerId ? [RETAILER, ownerId] : [RETAILER]).map((organizationId) => ({
    topic: topicOf(organizationId),
    payload,
  }));
}

export function intentsFor(caller: Caller): Feed<IntentEvent> {
  return {
    topic: topicOf(caller.organizationId ?? caller.id),
    payload: intentEvent,
    start: "next",
    admits: ({ store, product }) => allow(caller.limits, { store }) && reachesProduct(caller, product),
  };
}

/** Renews the cursor `after`. Without one, returns a cursor at the present end of the caller's feed. */
export async function freshIntentCursor(runtime: Runtime, caller: Caller, after?: string | null): Promise<string> {
  if (!after) return runtime.events.headCursor(intentsFor(caller).topic);
  await countPartnerRequest(runtime, caller);
  return renewCursor(runtime.events, intentsFor(caller), after);
}
