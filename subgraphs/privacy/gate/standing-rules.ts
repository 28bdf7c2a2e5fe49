import type { Caller } from "../../../platform/access/caller.ts";
import { after } from "../../../platform/runtime/clock.ts";
import { STANDING_RULES } from "../profile/consent/standard-uses.ts";
import type { Permission } from "./decide.ts";

export function standingPermissions(caller: Caller, now: Date): Permission[] {
  return STANDING_RULES.filter((rule) => rule.byPartners === (caller.kind === "PARTNER")).map((rule) => ({
    ...rule,
    role: null,
    operation: "READ",
    obligations: ["PURPOSE_ONLY", "NO_ONWARD_TRANSFER", "DELETE"],
    retainUntil: after(now, rule.retention),
  }));
}
