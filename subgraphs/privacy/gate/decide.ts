// The privacy gate's decision, as a pure function. gate.ts loads its inputs, and writes the audit record.
import { limitsAllowData } from "../../../domain/grants/limits.ts";
import { DataCategory, type DataOperation, type Obligation, type Right } from "../../../generated/schema/types.ts";
import { type Caller, hasRight } from "../../../platform/access/caller.ts";
import { type ConsentChoice, choicesAllow, type Recipient } from "../profile/consent/combine-choices.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";

export interface DecisionRequest {
  /** Who is asking. This is the "subject" of role-based access control, not the shopper. */
  subject: Caller;
  /** The caller's role in outsourced work. Null for any other request. */
  role: string | null;
  operation: DataOperation;
  /** The id of a data category. */
  data: string;
  purpose: string;
  /** Everyone who would get the data. The shopper's consent must cover each of them. */
  recipients: readonly Recipient[];
}

/** Allows one operation for one purpose. It comes from a standard use, or from the view of a call's stage. */
export interface Permission {
  right: Right;
  role: string | null;
  operation: DataOperation;
  purpose: string;
  /** The data categories that are released without consent. */
  always: readonly string[];
  byConsent: readonly string[];
  obligations: Obligation[];
  retainUntil: Date;
}

type RefusalGround = "NO_RIGHT" | "OUTSIDE_GRANT" | "NOT_NEEDED" | "NO_CONSENT";

/** If `value` is set, the wallet supplied it and may have blurred or replaced it. Use it, not the stored value. */
export type Decision =
  | ({ allow: true; value?: string } & Pick<Permission, "obligations" | "retainUntil">)
  | { allow: false; ground: RefusalGround };

export interface DecisionContext {
  vocabulary: Vocabulary;
  permissions: readonly Permission[];
  choices: readonly ConsentChoice[];
}

/**
 * Role-based access control with purposes, recipients, obligations and retention. Data that no permission names is
 * denied.
 */
export function decide(request: DecisionRequest, { vocabulary, permissions, choices }: DecisionContext): Decision {
  const { subject, role, operation, data, purpose, recipients } = request;
  const deny = (ground: RefusalGround): Decision => ({ allow: false, ground });
  const includesData = (categories: readonly string[]): boolean =>
    categories.some((broad) => vocabulary.within("DATA", data, broad));

  const applicable = permissions.filter(
    (permission) =>
      hasRight(subject, permission.right) &&
      permission.operation === operation &&
      vocabulary.within("PURPOSE", purpose, permission.purpose) &&
      (permission.role === null || vocabulary.within("ROLE", role ?? "", permission.role)),
  );
  if (applicable.length === 0) return deny("NO_RIGHT");

  // A grant's limits name only built-in categories, so each of the retailer's attributes counts as ATTRIBUTES.
  const category = vocabulary.lineage("DATA", data).find((id): id is DataCategory => id in DataCategory);
  if (!category || !limitsAllowData(subject.limits, category)) return deny("OUTSIDE_GRANT");

  const unconditional = applicable.find(({ always }) => includesData(always));
  const permission = unconditional ?? applicable.find(({ byConsent }) => includesData(byConsent));
  if (!permission) return deny("NOT_NEEDED");
  const hasConsent = (recipient: Recipient): boolean =>
    choicesAllow(vocabulary, choices, { purpose, category: data, recipient });
  if (!unconditional && !(recipients.length > 0 && recipients.every(hasConsent))) return deny("NO_CONSENT");
  return { allow: true, obligations: permission.obligations, retainUntil: permission.retainUntil };
}
