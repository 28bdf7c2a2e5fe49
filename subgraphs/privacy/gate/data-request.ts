import type { AuditedUse } from "../audit/records.ts";
import type { Permission } from "./decide.ts";

/**
 * A caller's request for one shopper's data, for one purpose. Categories that are asked for together with the same
 * object share one audit record.
 */
export interface DataRequest extends AuditedUse {
  permissions: readonly Permission[];
  /** Set if a wallet agent is asking. */
  agentId?: string;
  /** Set if the caller knows the shopper only by the pseudonym of this intent. */
  intentId?: string;
  /** Set if the values are in one of the retailer's own subgraphs, where the gate can neither see nor blur them. */
  isHeldOutside?: boolean;
}
