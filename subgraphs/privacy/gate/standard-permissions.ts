import type { Caller } from "../../../platform/access/caller.ts";
import { after } from "../../../platform/runtime/clock.ts";
import { STANDARD_USES } from "../profile/consent/standard-uses.ts";
import type { Permission } from "./decide.ts";

/** Turns the standard uses for this kind of caller into permissions. `decide` checks the caller's rights. */
export function standardPermissions(caller: Caller, now: Date): Permission[] {
  return STANDARD_USES.filter((use) => use.byPartners === (caller.kind === "PARTNER")).map((use) => ({
    ...use,
    role: null,
    operation: "READ",
    obligations: ["PURPOSE_ONLY", "NO_ONWARD_TRANSFER", "DELETE"],
    retainUntil: after(now, use.retention),
  }));
}
