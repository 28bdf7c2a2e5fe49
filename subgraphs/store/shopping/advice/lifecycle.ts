import type { AdviceRequest, AdviceState, Prisma } from "../../../../generated/prisma/store/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE, SECOND } from "../../../../platform/runtime/clock.ts";
import type { Transaction } from "../../runtime.ts";
import { appendAdvice } from "./channels.ts";
import { WALK } from "./queue.ts";

/** For each state: those that may follow, and how long a request stays in it before the queue looks at it again. */
const STATES: Record<AdviceState, { next: readonly AdviceState[]; patience?: number }> = {
  WAITING: { next: ["ASSIGNED", "ACCEPTED", "CANCELLED", "UNSERVED"], patience: 30 * SECOND },
  ASSIGNED: { next: ["ACCEPTED", "WAITING", "CANCELLED"], patience: 45 * SECOND },
  ACCEPTED: { next: ["ARRIVED", "WAITING", "CANCELLED"], patience: 10 * MINUTE },
  ARRIVED: { next: ["COMPLETED"], patience: 60 * MINUTE },
  COMPLETED: { next: [] },
  CANCELLED: { next: [] },
  UNSERVED: { next: [] },
};

export function mayBecome(request: AdviceRequest, state: AdviceState): boolean {
  return STATES[request.state].next.includes(state);
}

export function dueAfter(state: AdviceState, now: Date): Date | null {
  const { patience } = STATES[state];
  return patience === undefined ? null : after(now, patience);
}

/** Moves a request on, under its store's queue lock, and tells both channels. */
export async function move(
  tx: Transaction,
  request: AdviceRequest,
  state: AdviceState,
  now: Date,
  changes: Prisma.AdviceRequestUpdateInput = {},
): Promise<AdviceRequest> {
  if (!mayBecome(request, state)) {
    const message = `A request that is ${request.state.toLowerCase()} cannot become ${state.toLowerCase()}.`;
    throw new Refusal("STATE_CONFLICT", message, "requestId");
  }
  const dueAt = dueAfter(state, now);
  const moved = await tx.adviceRequest.update({
    where: { id: request.id },
    data: {
      state,
      dueAt,
      place: null,
      expectedAt: state === "ASSIGNED" || state === "ACCEPTED" ? after(now, WALK) : null,
      ...(state === "WAITING" && { adviserId: null, acceptedAt: null }),
      ...(state === "ACCEPTED" && { acceptedAt: now }),
      ...(state === "ARRIVED" && { arrivedAt: now }),
      ...(dueAt === null && { endedAt: now }),
      ...changes,
    },
  });
  await appendAdvice(tx, moved, "both", now);
  return moved;
}

/** Puts a request back in the queue at its old rank, for someone other than its adviser. */
export function passOn(tx: Transaction, request: AdviceRequest, now: Date): Promise<AdviceRequest> {
  return move(tx, request, "WAITING", now, { passedBy: { push: request.adviserId ?? "" } });
}
