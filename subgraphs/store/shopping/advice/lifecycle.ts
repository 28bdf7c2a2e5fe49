import type { AdviceRequest, AdviceState, Prisma } from "../../../../generated/prisma/store/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE, SECOND } from "../../../../platform/runtime/clock.ts";
import type { Transaction } from "../../runtime.ts";
import { appendAdviceEvent } from "./channels.ts";
import { WALKING_TIME } from "./queue.ts";

/**
 * For each state: the states that may follow, and how long a request may stay in it before dispatch.ts handles it as
 * overdue. A state without a time limit is final.
 */
const STATES: Record<AdviceState, { next: readonly AdviceState[]; timeLimit?: number }> = {
  WAITING: { next: ["ASSIGNED", "ACCEPTED", "CANCELLED", "UNSERVED"], timeLimit: 30 * SECOND },
  ASSIGNED: { next: ["ACCEPTED", "WAITING", "CANCELLED"], timeLimit: 45 * SECOND },
  ACCEPTED: { next: ["ARRIVED", "WAITING", "CANCELLED"], timeLimit: 10 * MINUTE },
  ARRIVED: { next: ["COMPLETED"], timeLimit: 60 * MINUTE },
  COMPLETED: { next: [] },
  CANCELLED: { next: [] },
  UNSERVED: { next: [] },
};

export function canMoveTo(request: AdviceRequest, state: AdviceState): boolean {
  return STATES[request.state].next.includes(state);
}

export function dueAfter(state: AdviceState, now: Date): Date | null {
  const { timeLimit } = STATES[state];
  return timeLimit === undefined ? null : after(now, timeLimit);
}

/** Changes a request's state, and tells the staff and the shopper. The caller must hold the store's queue lock. */
export async function moveRequest(
  tx: Transaction,
  request: AdviceRequest,
  state: AdviceState,
  now: Date,
  changes: Prisma.AdviceRequestUpdateInput = {},
): Promise<AdviceRequest> {
  if (!canMoveTo(request, state)) {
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
      expectedAt: state === "ASSIGNED" || state === "ACCEPTED" ? after(now, WALKING_TIME) : null,
      ...(state === "WAITING" && { adviserId: null, acceptedAt: null }),
      ...(state === "ACCEPTED" && { acceptedAt: now }),
      ...(state === "ARRIVED" && { arrivedAt: now }),
      ...(dueAt === null && { endedAt: now }),
      ...changes,
    },
  });
  await appendAdviceEvent(tx, moved, "both", now);
  return moved;
}

/** Puts a request back in the queue at its old rank, and records that its adviser passed on it. */
export function requeueForAnotherAdviser(tx: Transaction, request: AdviceRequest, now: Date): Promise<AdviceRequest> {
  return moveRequest(tx, request, "WAITING", now, { passedBy: { push: request.adviserId ?? "" } });
}
