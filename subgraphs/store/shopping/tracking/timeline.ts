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

type Happening = Omit<TimelineEntry, "storeId">;

/** Merges the gateway's log of a visit with what the store itself recorded. Among equal times, cause comes before effect. */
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
        ({ at, state }): Happening => ({ at, kind: "OFFER", detail: state, gtin: offer.gtin, offer }),
      ),
    ),
  );

  const happenings: Happening[] = [
    ...exchanges.map(
      ({ operation, pushed, ...rest }): Happening => ({
        ...rest,
        kind: pushed ? "PUSH" : "REQUEST",
        detail: operation,
      }),
    ),
    { at: visit.startedAt, kind: "CHECK_IN" },
    ...intents.map(({ at, gtin }): Happening => ({ at, kind: "SCAN", gtin })),
    ...(visit.endedAt ? [{ at: visit.endedAt, kind: "END", detail: visit.endReason } as const] : []),
    ...offerSteps.flat(),
    ...advice.flatMap(adviceSteps),
  ];
  return happenings
    .sort((a, b) => a.at.getTime() - b.at.getTime())
    .map((happening) => ({ ...happening, storeId: visit.storeId }));
}

function adviceSteps({ gtin, state, askedAt, acceptedAt, arrivedAt, endedAt }: AdviceRequest): Happening[] {
  const steps = [
    ["WAITING", askedAt],
    ["ACCEPTED", acceptedAt],
    ["ARRIVED", arrivedAt],
    [state, endedAt],
  ] as const;
  return steps.flatMap(([detail, at]) => (at ? [{ at, kind: "ADVICE", detail, gtin }] : []));
}
