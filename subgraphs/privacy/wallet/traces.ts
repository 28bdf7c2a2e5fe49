import type { Prisma, WalletTrace } from "../../../generated/prisma/privacy/client.ts";
import type { TraceStep, WalletStep } from "../../../generated/schema/privacy.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import { after, DAY } from "../../../platform/runtime/clock.ts";
import type { Runtime } from "../runtime.ts";
import { walletOwnerOf } from "./edit.ts";

const MAX_STEPS = 100;
const RETENTION = 30 * DAY;

/** The steps by which an answer was made. Only the wallet's owner can read them. */
export class Trace {
  readonly steps: TraceStep[] = [];

  note(step: WalletStep, message: string): void {
    const text = message.slice(0, 500);
    const isNew = this.steps.at(-1)?.text !== text;
    if (isNew && (this.steps.length < MAX_STEPS || step === "ANSWER")) this.steps.push({ step, text });
  }
}

export function traceRow(
  { vault, clock }: Runtime,
  about: Pick<WalletTrace, "ownerId" | "organizationId" | "agentId">,
  { steps }: Trace,
): Prisma.WalletTraceCreateManyInput {
  return { ...about, at: clock(), sealed: vault.seal(JSON.stringify(steps), about.ownerId) };
}

/** Lists the traces of the caller's own wallet, newest first. */
export function listOwnTraces({ db }: Runtime, caller: Caller, args: PageArguments): Promise<Connection<WalletTrace>> {
  return paginate(args, "id", (page) =>
    db.walletTrace.findMany({ ...page, where: { ownerId: walletOwnerOf(caller) }, orderBy: { id: "desc" } }),
  );
}

export function stepsOf({ vault }: Runtime, { ownerId, sealed }: WalletTrace): TraceStep[] {
  return JSON.parse(vault.open(sealed, ownerId)) as TraceStep[];
}

export async function pruneTraces({ db, clock }: Runtime): Promise<void> {
  await db.walletTrace.deleteMany({ where: { at: { lt: after(clock(), -RETENTION) } } });
}
