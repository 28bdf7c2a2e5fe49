import type { Caller } from "../../../platform/access/caller.ts";
import { after } from "../../../platform/runtime/clock.ts";
import { STANDARD_USES } from "../profile/consent/standard-uses.ts";
import type { Permission } from "./decide.ts";

/**
 * Turns the built-in uses of data (those that need no service agreement) into permissions for this kind of caller.
 * `decide` checks the caller's rights.
 */
export function standardPermissions(caller: Caller, now: Date): Permission[] {
  return STANDARD_USES.filter((use) => use.byPartners === (caller.kind === "PARTNER")).map((use) => ({
    ...use,
    // Only the permissions of a service agreement are tied to a role.
    role: null,
    operation: "READ",
    obligations: ["PURPOSE_ONLY", "NO_ONWARD_TRANSFER", "DELETE"],
    retainUntil: after(now, use.retention),
  }));
}
