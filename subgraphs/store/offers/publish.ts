import { z } from "zod";
import type { Offer } from "../../../generated/prisma/store/client.ts";
import type { OfferPublishInput } from "../../../generated/schema/store.ts";
import { type Caller, CHAIN } from "../../../platform/access/caller.ts";
import { parseTerms } from "../../../platform/campaigns/terms.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { idempotencyKey, parseInput } from "../../../platform/input/parse.ts";
import { requireCurrencyOf } from "../catalogue/prices.ts";
import { intentBehind } from "../intents/pseudonyms.ts";
import { boundDiscount } from "../partners/discount.ts";
import { countPartnerRequest } from "../partners/rate.ts";
import { isAffordable } from "../partners/spending.ts";
import type { Runtime } from "../runtime.ts";
import { isOpen, lockVisit } from "../visits/open-visit.ts";
import { issueOffer } from "./issue.ts";

/** How many offers of one organisation, with all its subcontractors, a shopper is shown for one scan. */
const MAX_OFFERS_PER_INTENT = 5;

/**
 * Every refusal here follows from what the publisher already knows. Whatever depends on the shopper, such as the visit
 * having ended, only decides whether the offer is delivered: it is stored and acknowledged alike.
 */
export async function publishOffer(runtime: Runtime, caller: Caller, input: OfferPublishInput): Promise<Offer> {
  const { db, events } = runtime;
  const now = runtime.clock();
  await countPartnerRequest(runtime, caller);
  const terms = parseTerms(input);
  const key = parseInput(z.object({ idempotencyKey }), input).idempotencyKey;
  const intent = found(await intentBehind(runtime, caller, input.pseudonym), "pseudonym of yours", "pseudonym");
  const issuerId = caller.organizationId ?? CHAIN;

  const request = { scope: `offerPublish/${caller.id}`, key, input: [intent.id, terms] };
  const id = await db.$transaction((tx) =>
    once(tx, request, async (id) => {
      if (intent.expiresAt <= now) {
        throw new Refusal("PSEUDONYM_EXPIRED", "The time to answer this intent has passed.", "pseudonym");
      }
      if (terms.benefit.type === "amount") requireCurrencyOf(intent.visit.store, terms.benefit, "amountOff");

      const maxMinor = await boundDiscount(tx, caller, intent.visit.store, intent.gtin, terms.benefit);
      const chain = {
        publisherId: caller.id,
        limits: caller.limits,
        hops: caller.hops.map((hop) => hop.holder),
        accounts: caller.hops.map((hop) => hop.account),
        maxMinor: maxMinor === null ? null : BigInt(maxMinor),
      };

      const visit = (await lockVisit(tx, intent.visitId)) ?? intent.visit;
      const earlier = await tx.offer.count({ where: { intentId: intent.id, issuerId, delivered: true } });
      const delivered = (await isAffordable(tx, chain)) && isOpen(visit, now) && earlier < MAX_OFFERS_PER_INTENT;
      await issueOffer(
        tx,
        visit,
        { id, terms, delivered, intentId: intent.id, gtin: intent.gtin, issuerId, ...chain },
        now,
      );
    }),
  );
  void events.announce();
  return db.offer.findUniqueOrThrow({ where: { id } });
}
