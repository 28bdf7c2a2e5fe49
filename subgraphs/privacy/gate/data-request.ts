import type { AuditedUse } from "../audit/records.ts";
import type { Permission } from "./decide.ts";

/** Why a caller is asking about a shopper. The questions of one occasion share an audit record. */
export interface DataRequest extends AuditedUse {
  permissions: readonly Permission[];
  agentId?: string;
  /** The intent whose pseudonym the caller has. */
  intentId?: string;
}
