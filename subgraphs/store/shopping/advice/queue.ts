import { withinCategory } from "../../../../domain/names/handles.ts";
import { MINUTE, SECOND } from "../../../../platform/runtime/clock.ts";

// Who serves whom, and when. Pure: times are milliseconds from now.

/** The most by which a customer's value moves them ahead. So nobody is passed by one who asked this much later. */
export const MAX_HEAD_START = 5 * MINUTE;
/** From being given a request to standing beside the shopper. */
export const WALK = MINUTE;
/** An adviser who is over their usual time is taken to be nearly done. */
const NEARLY_DONE = 30 * SECOND;

export interface Asking {
  id: string;
  categoryHandle: string | null;
  passedBy: readonly string[];
}

export interface OnDuty {
  id: string;
  departments: readonly string[];
  /** How long they have had their present request. Null when they are free. */
  busyFor: number | null;
}

export type Prospect = { adviserId: string } | { place: number; expectedIn: number };

const VALUED = ["LOYAL", "AT_RISK"];

/** Half of the most for a customer who has spent five typical baskets, and never all of it. A valued segment counts as that much. */
export function headStart(spent: number, typicalBasket: number, segment: string | null = null): number {
  const five = 5 * Math.max(typicalBasket, 1);
  const value = Math.max(spent, 0) + (VALUED.includes(segment ?? "") ? five : 0);
  return Math.floor((MAX_HEAD_START * value) / (value + five));
}

/**
 * Goes down the queue. Each request gets a free adviser who suits it, or else a place and an estimate, for which the one
 * who is free soonest is pencilled in. `advisers` is not empty, and has first those whose turn it is.
 */
export function planQueue(
  queue: readonly Asking[],
  advisers: readonly OnDuty[],
  usualHelp: number,
): Map<string, Prospect> {
  const free = new Set(advisers.filter((adviser) => adviser.busyFor === null));
  const freeIn = new Map(
    advisers.map((adviser) => [
      adviser,
      adviser.busyFor === null ? 0 : Math.max(usualHelp - adviser.busyFor, NEARLY_DONE),
    ]),
  );
  const prospects = new Map<string, Prospect>();

  const waiting = queue.filter((request) => {
    const adviser = suitedTo(request, advisers).find((candidate) => free.delete(candidate));
    if (adviser) {
      prospects.set(request.id, { adviserId: adviser.id });
      freeIn.set(adviser, usualHelp);
    }
    return !adviser;
  });

  for (const [index, request] of waiting.entries()) {
    const suited = suitedTo(request, advisers);
    const wait = (adviser: OnDuty): number => freeIn.get(adviser) ?? 0;
    const soonest = (suited.length > 0 ? suited : advisers).reduce((a, b) => (wait(b) < wait(a) ? b : a));
    prospects.set(request.id, { place: index + 1, expectedIn: wait(soonest) + WALK });
    freeIn.set(soonest, wait(soonest) + usualHelp);
  }
  return prospects;
}

/** Of those who have not passed it by: the department's own, then those who cover all. With neither, anyone. */
function suitedTo({ categoryHandle, passedBy }: Asking, advisers: readonly OnDuty[]): OnDuty[] {
  const willing = advisers.filter((adviser) => !passedBy.includes(adviser.id));
  const suited = [
    ...willing.filter(
      ({ departments }) => categoryHandle && departments.some((own) => withinCategory(categoryHandle, own)),
    ),
    ...willing.filter(({ departments }) => departments.length === 0),
  ];
  return suited.length > 0 ? suited : willing;
}
