// Implements `@audited`: writes the releases and refusals that the privacy gate does not decide itself to the audit
// log, before the response is sent.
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

/** Writes to the audit log. Resolves once the record has committed. */
export type Audit = (note: AuditNote) => Promise<unknown>;

const alreadyAudited = new WeakSet<Error>();

/** Marks a refusal that the privacy gate has already logged in more detail, so that it is not logged twice. */
export function markAudited(error: Error): void {
  alreadyAudited.add(error);
}

export interface AuditedContext {
  caller: Caller;
  audit: Audit;
}

export function withAudit<Context extends AuditedContext>(
  { purpose, releases, exceptTills }: AuditRule,
  isRoot: boolean,
  resolve: Resolver<Context>,
): Resolver<Context> {
  return async (source, args, context, info) => {
    const { caller, audit } = context;
    // Anonymous callers are not logged: such a record says nothing, and anyone could fill the log with them.
    if (caller.kind === "ANONYMOUS") return resolve(source, args, context, info);
    if (caller.kind === "TILL" && exceptTills) return resolve(source, args, context, info);
    // A refusal is returned even if the audit log is unavailable. A release of data fails instead.
    const auditRefusal = (reason: string): Promise<unknown> =>
      audit({ caller, purpose, reason }).catch(() => undefined);

    let result: unknown;
    try {
      result = await resolve(source, args, context, info);
    } catch (error) {
      if ((error instanceof Denial || error instanceof Refusal) && !alreadyAudited.has(error))
        await auditRefusal(error.code);
      throw error;
    }
    const { shopperId } = (isRoot ? args : source) as { shopperId?: string | null };
    if (result === null || result === undefined) {
      if (isRoot) await auditRefusal("NOT_FOUND");
    } else if (releases && shopperId && shopperId !== caller.id)
      await audit({ caller, purpose, shopperId, released: releases });
    return result;
  };
}
