// The staff member's side of advice: going on duty, and accepting, declining and completing requests.
import { z } from "zod";
import { categoryHandle } from "../../../../domain/names/handles.ts";
import type { AdviceRequest, Adviser } from "../../../../generated/prisma/store/client.ts";
import type { DutySetInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { MAX_PAGE_SIZE } from "../../../../platform/database/pagination.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { list, optionalChange, parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { QUEUE_ORDER, withQueueLock } from "./dispatch.ts";
import { canMoveTo, moveRequest, requeueForAnotherAdviser } from "./lifecycle.ts";

/** The one store that a staff member's rights are limited to. */
export function workplaceOf(staff: Caller): string {
  const storeId = staff.limits[0]?.stores?.[0];
  if (!storeId) throw new Denial("FORBIDDEN", "Only the staff of a store give advice.");
  return storeId;
}

export function listOpenRequests({ db }: Runtime, staff: Caller): Promise<AdviceRequest[]> {
  return db.adviceRequest.findMany({
    where: { storeId: workplaceOf(staff), endedAt: null },
    orderBy: [...QUEUE_ORDER],
    take: MAX_PAGE_SIZE,
  });
}

/** A staff member has no `Adviser` row until they first set their duty. */
export async function dutyOf({ db }: Runtime, staff: Caller): Promise<Pick<Adviser, "onDuty" | "departments">> {
  return (await db.adviser.findUnique({ where: { id: staff.id } })) ?? { onDuty: false, departments: [] };
}

export async function setDuty(runtime: Runtime, staff: Caller, input: DutySetInput): Promise<Adviser> {
  const { departments } = parseInput(z.object({ departments: optionalChange(list(categoryHandle, 50)) }), input);
  const { onDuty } = input;
  return inWorkplaceQueue(runtime, staff, async (tx, storeId, now) => {
    const current = await currentRequestOf(tx, staff);
    if (current && !onDuty && canMoveTo(current, "WAITING")) await moveRequest(tx, current, "WAITING", now);
    return tx.adviser.upsert({
      where: { id: staff.id },
      create: { id: staff.id, storeId, onDuty, departments: departments ?? [], lastAssignedAt: now },
      update: { onDuty, departments, missed: 0 },
    });
  });
}

export function acceptRequest(runtime: Runtime, staff: Caller, id: string): Promise<AdviceRequest> {
  return inWorkplaceQueue(runtime, staff, async (tx, storeId, now) => {
    const request = await requestInStore(tx, storeId, id);
    if (request.state === "ACCEPTED" && request.adviserId === staff.id) return request;
    if (!canMoveTo(request, "ACCEPTED")) {
      throw new Refusal("REQUEST_TAKEN", "A colleague has taken this request, or it was withdrawn.", "requestId");
    }
    const { count } = await tx.adviser.updateMany({
      where: { id: staff.id, onDuty: true },
      data: { missed: 0, lastAssignedAt: now },
    });
    if (count === 0) throw new Refusal("STATE_CONFLICT", "Go on duty first.");

    const current = await currentRequestOf(tx, staff);
    if (current && current.id !== id) {
      if (current.state !== "ASSIGNED") throw new Refusal("STATE_CONFLICT", "Finish the request that you have first.");
      await moveRequest(tx, current, "WAITING", now);
    }
    return moveRequest(tx, request, "ACCEPTED", now, { adviserId: staff.id });
  });
}

export function declineRequest(runtime: Runtime, staff: Caller, id: string): Promise<AdviceRequest> {
  return inWorkplaceQueue(runtime, staff, async (tx, storeId, now) => {
    const request = await ownRequest(tx, staff, storeId, id);
    await tx.adviser.update({ where: { id: staff.id }, data: { missed: 0 } });
    return requeueForAnotherAdviser(tx, request, now);
  });
}

/** Reporting the same state again changes nothing. */
export function reportProgress(
  runtime: Runtime,
  staff: Caller,
  id: string,
  state: "ARRIVED" | "COMPLETED",
): Promise<AdviceRequest> {
  return inWorkplaceQueue(runtime, staff, async (tx, storeId, now) => {
    const request = await ownRequest(tx, staff, storeId, id);
    return request.state === state ? request : moveRequest(tx, request, state, now);
  });
}

/**
 * Runs `work` in a transaction that holds the queue lock of the staff member's store, and then announces its events.
 */
async function inWorkplaceQueue<T>(
  { db, events, clock }: Runtime,
  staff: Caller,
  work: (tx: Transaction, storeId: string, now: Date) => Promise<T>,
): Promise<T> {
  const storeId = workplaceOf(staff);
  const now = clock();
  const result = await db.$transaction((tx) => withQueueLock(tx, storeId, now, () => work(tx, storeId, now)));
  await events.announce();
  return result;
}

function currentRequestOf(tx: Transaction, staff: Caller): Promise<AdviceRequest | null> {
  return tx.adviceRequest.findFirst({ where: { adviserId: staff.id, endedAt: null } });
}

async function requestInStore(tx: Transaction, storeId: string, id: string): Promise<AdviceRequest> {
  return requireFound(
    await tx.adviceRequest.findFirst({ where: { id, storeId } }),
    "request in your store",
    "requestId",
  );
}

async function ownRequest(tx: Transaction, staff: Caller, storeId: string, id: string): Promise<AdviceRequest> {
  const request = await requestInStore(tx, storeId, id);
  if (request.adviserId !== staff.id) throw new Refusal("REQUEST_TAKEN", "This request is not yours now.", "requestId");
  return request;
}
