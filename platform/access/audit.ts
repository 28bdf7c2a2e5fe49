// `@audited`: what the gate does not decide itself still goes into its log, before the answer leaves.
import type { DataCategory } from "../../generated/schema/types.ts";
import { Denial } from "../errors/denial.ts";
import { Refusal } from "../errors/refusal.ts";
import type { Caller } from "./caller.ts";
import type { AuditRule, Resolver } from "./rules.ts";

export interface AuditNote {
  caller: Caller;
  purpose: string;
  shopperId?: string;
  released?: DataCategory;
  /** The code of a refusal. */
  reason?: string;
}

/** Resolves once the record has committed. */
export type Audit = (note: AuditNote) => Promise<unknown>;
const recorded = new WeakSet<Error>();

/** For a refusal that the gate has recorded with more detail. */
export function markAudited(error: Error): void {
  recorded.add(error);
}

export function withAudit<Context extends { caller: Caller }>(
  { purpose, releases, exceptTills }: AuditRule,
  isRoot: boolean,
  audit: Audit,
  resolve: Resolver<Context>,
): Resolver<Context> {
  return async (source, args, context, info) => {
    const { caller } = context;
    // A record of nobody tells nothing, and strangers could fill the log with them.
    if (caller.kind === "ANONYMOUS") return resolve(source, args, context, info);
    if (caller.kind === "TILL" && exceptTills) return resolve(source, args, context, info);
    // A refusal stands whether or not the log can be reached. A release does not.
    const refused = (reason: string): Promise<unknown> => audit({ caller, purpose, reason }).catch(() => undefined);

    let result: unknown;
    try {
      result = await resolve(source, args, context, info);
    } catch (error) {
      if ((error instanceof Denial || error instanceof Refusal) && !recorded.has(error)) await refused(error.code);
      throw error;
    }
    const { shopperId } = (isRoot ? args : source) as { shopperId?: string | null };
    if (result === null || result === undefined) {
      if (isRoot) await refused("NOT_FOUND");
    } else if (releases && shopperId && shopperId !== caller.id)
      await audit({ caller, purpose, shopperId, released: releases });
    return result;
  };
}
