import { Refusal } from "../../platform/errors/refusal.ts";
import { withinEdits } from "../matching/similar.ts";

const MAX_SUGGESTIONS = 3;
const MAX_EDITS = 3;

/**
 * Suggests names for a mistyped one, closest first. For a path such as `groceries/tobacco`, only the last segment is
 * compared.
 */
function nearestNames(name: string, existingNames: readonly string[]): string[] {
  const lastStep = (path: string): string => path.slice(path.lastIndexOf("/") + 1).toLowerCase();
  const wanted = lastStep(name);
  function distanceTo(candidate: string): number {
    const step = lastStep(candidate);
    for (let edits = 0; edits <= Math.min(MAX_EDITS, wanted.length / 2); edits++)
      if (withinEdits(wanted, step, edits)) return edits;
    return step.includes(wanted) || wanted.includes(step) ? MAX_EDITS + 1 : Number.POSITIVE_INFINITY;
  }
  return existingNames
    .map((candidate) => ({ candidate, distance: distanceTo(candidate) }))
    .filter(({ distance }) => Number.isFinite(distance))
    .sort((a, b) => a.distance - b.distance || a.candidate.localeCompare(b.candidate))
    .slice(0, MAX_SUGGESTIONS)
    .map(({ candidate }) => candidate);
}

/** A `NOT_FOUND` refusal that suggests similar names, or lists all the names if there are few. */
export function unknownName(
  what: string,
  name: string,
  existingNames: readonly string[],
  ...field: (string | number)[]
): Refusal {
  const quoted = (names: readonly string[]): string[] => names.map((each) => `"${each}"`);
  const nearest = nearestNames(name, existingNames);
  let hint = "";
  if (nearest.length > 0) hint = ` Did you mean ${quoted(nearest).join(" or ")}?`;
  else if (existingNames.length > 0 && existingNames.length <= 10)
    hint = ` The retailer has ${quoted(existingNames.toSorted()).join(", ")}.`;
  return new Refusal("NOT_FOUND", `There is no ${what} "${name}".${hint}`, ...field);
}
