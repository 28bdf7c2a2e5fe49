import { allowData } from "../../../domain/grants/limits.ts";
import { DataCategory, type DataOperation, type Obligation, type Right } from "../../../generated/schema/types.ts";
import { type Caller, holds } from "../../../platform/access/caller.ts";
import { type ConsentChoice, consents, type Recipient } from "../profile/consent/covers.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";

export interface AccessRequest {
  subject: Caller;
  /** Null outside outsourced work. */
  role: string | null;
  operation: DataOperation;
  data: string;
  purpose: string;
  /** Everyone whom the data would reach. The shopper must have agreed to each. */
  recipients: readonly Recipient[];
}

/** Leave to do one thing for one purpose: a standing rule, or the view of a stage. */
export interface Permission {
  right: Right;
  role: string | null;
  operation: DataOperation;
  purpose: string;
  /** Released whatever the shopper has chosen. */
  always: readonly string[];
  byConsent: readonly string[];
  obligations: Obligation[];
  retainUntil: Date;
}

export type Ground = "NO_RIGHT" | "OUTSIDE_GRANT" | "NOT_NEEDED" | "NO_CONSENT";

export type Decision =
  | ({ allow: true; value?: string } & Pick<Permission, "obligations" | "retainUntil">)
  | { allow: false; ground: Ground };

export interface Facts {
  vocabulary: Vocabulary;
  permissions: readonly Permission[];
  choices: readonly ConsentChoice[];
}

/** Role-based access with purposes, recipients, obligations and retention. What no permission names is denied. */
export function decide(request: AccessRequest, { vocabulary, permissions, choices }: Facts): Decision {
  const { subject, role, operation, data, purpose, recipients } = request;
  const deny = (ground: Ground): Decision => ({ allow: false, ground });
  const lists = (categories: readonly string[]): boolean =>
    categories.some((broad) => vocabulary.within("DATA", data, broad));

  const held = permissions.filter(
    (permission) =>
      holds(subject, permission.right) &&
      permission.operation === operation &&
      vocabulary.within("PURPOSE", purpose, permission.purpose) &&
      (permission.role === null || vocabulary.within("ROLE", role ?? "", permission.role)),
  );
  if (held.length === 0) return deny("NO_RIGHT");

  // A grant's limits know the chain's attributes only as a whole.
  const category = vocabulary.lineage("DATA", data).find((id): id is DataCategory => id in DataCategory);
  if (!category || !allowData(subject.limits, category)) return deny("OUTSIDE_GRANT");

  const unconditional = held.find(({ always }) => lists(always));
  const permission = unconditional ?? held.find(({ byConsent }) => lists(byConsent));
  if (!permission) return deny("NOT_NEEDED");
  const agreed = (recipient: Recipient): boolean =>
    consents(vocabulary, choices, { purpose, category: data, recipient });
  if (!unconditional && !(recipients.length > 0 && recipients.every(agreed))) return deny("NO_CONSENT");
  return { allow: true, obligations: permission.obligations, retainUntil: permission.retainUntil };
}
