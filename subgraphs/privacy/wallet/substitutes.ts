// A substitute that is a variable is a derived fact. Its value is found again, from what the asker's screens let through.
import { type Bindings, keyOf, substitute, type Term, type Triple, variablesIn } from "../../../domain/rdf/triples.ts";
import type { Terms } from "../profile/consent/terms.ts";
import { ASKER } from "./rules.ts";
import { type Need, need, type Screen } from "./screens.ts";
import type { ServiceLayer } from "./service-layer.ts";

export interface Found {
  value: Term;
  inputs: Triple[];
}

/** `bindings` are those with which the rule's check holds for the fact. Null when the value is withheld. */
export async function findSubstitute(
  services: ServiceLayer,
  fact: Triple,
  { target, check, unless, substitute: variable }: Terms,
  bindings: Bindings,
  why: Need,
): Promise<Found | null> {
  // Substitutes that stand for each other have no value.
  if (!variable || why.substituting.includes(fact[1])) return null;
  const ofTarget = variablesIn(target ? [target] : []);
  const { patterns, free } = leadingTo(variable, check, [ASKER, ...ofTarget]);
  const start = Object.fromEntries(Object.entries(bindings).filter(([name]) => !free.has(name)));

  // The fact that is being replaced is used as it is. The caller applies its other limits to the result.
  const exceptTheFact =
    (screen: Screen): Screen =>
    async (input, itsNeed) =>
      itsNeed.substituting.at(-1) === fact[1] && keyOf(input.fact) === keyOf(fact) ? [input] : screen(input, itsNeed);
  const solutions = await services.solve(patterns, start, {
    ...why,
    screens: why.screens.map(exceptTheFact),
    substituting: [...why.substituting, fact[1]],
  });

  const usesFact = [variable, ...variablesIn(patterns)].some((each) => ofTarget.includes(each));
  for (const solution of solutions) {
    if (unless.length > 0 && (await services.solve(unless, solution, need())).length > 0) continue;
    const inputs = [...patterns.map((pattern) => substitute(pattern, solution)), ...(usesFact ? [fact] : [])];
    return { value: solution[variable] ?? variable, inputs };
  }
  return null;
}

/** The patterns that a variable's value comes from, and their variables. The rest of a check is only a condition. */
function leadingTo(
  variable: Term,
  check: readonly Triple[],
  fixed: readonly Term[],
): { patterns: Triple[]; free: Set<Term> } {
  const free = new Set(fixed.includes(variable) ? [] : [variable]);
  // The set grows while it is gone through.
  for (const each of free)
    for (const other of variablesIn(check.filter((pattern) => pattern.includes(each))))
      if (!fixed.includes(other)) free.add(other);
  return { patterns: check.filter((pattern) => pattern.some((term) => free.has(term))), free };
}
