import type { AdviceRequest, Offer, Visit } from "../../../../generated/prisma/store/client.ts";
import type { TimelineKind } from "../../../../generated/schema/store.ts";
import type { Runtime } from "../../runtime.ts";
import { loadAdviceOfVisit } from "../advice/loaders.ts";
import { loadIntentsOfVisit } from "../intents/loaders.ts";
import { loadOfferSteps, loadOffersOfVisit } from "../offers/loaders.ts";
import { loadExchangesOfVisit } from "./loaders.ts";

export interface TimelineEntry {
  at: Date;
  kind: TimelineKind;
  storeId: string;
  detail?: string | null;
  gtin?: string | null;
  offer?: Offer;
  durationMs?: number;
  errorCode?: string | null;
}

type Step = Omit<TimelineEntry, "storeId">;

/**
 * Merges the gateway's log of a visit with what the store itself recorded. The sort is stable, so entries with equal
 * times keep the order below, in which a cause comes before its effect.
 */
export async function timelineOf(visit: Visit, runtime: Runtime): Promise<TimelineEntry[]> {
  const [exchanges, intents, offers, advice] = await Promise.all([
    loadExchangesOfVisit(runtime, visit.id),
    loadIntentsOfVisit(runtime, visit.id),
    loadOffersOfVisit(runtime, visit.id),
    loadAdviceOfVisit(runtime, visit.id),
  ]);
  const offerSteps = await Promise.all(
    offers.map(async (offer) =>
      (await loadOfferSteps(runtime, offer.id)).map(
        ({ at, state }): Step => ({ at, kind: "OFFER", detail: state, gtin: offer.gtin, offer }),
      ),
    ),
  );

  const steps: Step[] = [
    ...exchanges.map(
      ({ operation, pushed, ...rest }): Step => ({
        ...rest,
        kind: pushed ? "PUSH" : "REQUEST",
        detail: operation,
      }),
    ),
    { at: visit.startedAt, kind: "CHECK_IN" },
    ...intents.map(({ at, gtin }): Step => ({ at, kind: "SCAN", gtin })),
    ...(visit.endedAt ? [{ at: visit.endedAt, kind: "END", detail: visit.endReason } as const] : []),
    ...offerSteps.flat(),
    ...advice.flatMap(adviceSteps),
  ];
  return steps.sort((a, b) => a.at.getTime() - b.at.getTime()).map((step) => ({ ...step, storeId: visit.storeId }));
}

function adviceSteps({ gtin, state, askedAt, acceptedAt, arrivedAt, endedAt }: AdviceRequest): Step[] {
  const steps = [
    ["WAITING", askedAt],
    ["ACCEPTED", acceptedAt],
    ["ARRIVED", arrivedAt],
    [state, endedAt],
  ] as const;
  return steps.flatMap(([detail, at]) => (at ? [{ at, kind: "ADVICE", detail, gtin }] : []));
}
