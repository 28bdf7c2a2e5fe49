// Plans which adviser serves which request, and when. The functions are pure, and all times are in milliseconds.
import { withinCategory } from "../../../../domain/names/handles.ts";
import { MINUTE, SECOND } from "../../../../platform/runtime/clock.ts";

/** The most that a valuable customer is moved ahead. So nobody is overtaken by a shopper who asked this much later. */
export const MAX_HEAD_START = 5 * MINUTE;
/** The time from getting a request to standing beside the shopper. */
export const WALKING_TIME = MINUTE;
/** A busy adviser is assumed to need at least this much longer, even when past the usual time. */
const MIN_TIME_LEFT = 30 * SECOND;

export interface WaitingRequest {
  id: string;
  categoryHandle: string | null;
  /** The advisers who have declined or missed it. */
  passedBy: readonly string[];
}

export interface AdviserOnDuty {
  id: string;
  /** Category handles. An adviser with none covers the whole store. */
  departments: readonly string[];
  /** How long they have had their present request. Null when they are free. */
  busyFor: number | null;
}

/** Either the adviser who gets the request now, or its place in the queue (from 1) and the expected wait. */
export type Plan = { adviserId: string } | { place: number; expectedIn: number };

const VALUED_SEGMENTS = ["LOYAL", "AT_RISK"];

/**
 * How far a customer is moved ahead in the queue. Spending five typical baskets earns half of `MAX_HEAD_START`, and no
 * amount earns all of it. Being in a valued segment counts as five baskets.
 */
export function headStart(spent: number, typicalBasket: number, segment: string | null = null): number {
  const fiveBaskets = 5 * Math.max(typicalBasket, 1);
  const value = Math.max(spent, 0) + (VALUED_SEGMENTS.includes(segment ?? "") ? fiveBaskets : 0);
  return Math.floor((MAX_HEAD_START * value) / (value + fiveBaskets));
}

/**
 * Plans each request in the order of the queue. A request gets a suitable free adviser if there is one. Otherwise it
 * gets a place and an estimate, which assumes that it goes to the suitable adviser who is free soonest. `advisers` must
 * not be empty, and must list first the advisers whose turn is next.
 */
export function planQueue(
  queue: readonly WaitingRequest[],
  advisers: readonly AdviserOnDuty[],
  usualHelpTime: number,
): Map<string, Plan> {
  const free = new Set(advisers.filter((adviser) => adviser.busyFor === null));
  const freeIn = new Map(
    advisers.map((adviser) => [
      adviser,
      adviser.busyFor === null ? 0 : Math.max(usualHelpTime - adviser.busyFor, MIN_TIME_LEFT),
    ]),
  );
  const plans = new Map<string, Plan>();

  const waiting: WaitingRequest[] = [];
  for (const request of queue) {
    const adviser = suitedTo(request, advisers).find((candidate) => free.has(candidate));
    if (adviser) {
      free.delete(adviser);
      plans.set(request.id, { adviserId: adviser.id });
      freeIn.set(adviser, usualHelpTime);
    } else {
      waiting.push(request);
    }
  }

  for (const [index, request] of waiting.entries()) {
    const suited = suitedTo(request, advisers);
    const wait = (adviser: AdviserOnDuty): number => freeIn.get(adviser) ?? 0;
    const soonest = (suited.length > 0 ? suited : advisers).reduce((a, b) => (wait(b) < wait(a) ? b : a));
    plans.set(request.id, { place: index + 1, expectedIn: wait(soonest) + WALKING_TIME });
    freeIn.set(soonest, wait(soonest) + usualHelpTime);
  }
  return plans;
}

/**
 * The advisers who suit a request, best first: those of the product's department, then those who cover the whole store.
 * If there are none, any adviser suits. An adviser who has passed on the request never does.
 */
function suitedTo({ categoryHandle, passedBy }: WaitingRequest, advisers: readonly AdviserOnDuty[]): AdviserOnDuty[] {
  const candidates = advisers.filter((adviser) => !passedBy.includes(adviser.id));
  const suited = [
    ...candidates.filter(
      ({ departments }) =>
        categoryHandle && departments.some((department) => withinCategory(categoryHandle, department)),
    ),
    ...candidates.filter(({ departments }) => departments.length === 0),
  ];
  return suited.length > 0 ? suited : candidates;
}
