// Finds the value of a substitute that is a variable of the rule's check. That value is a derived fact. The check saw
// true values, so the value is searched for again, this time through the asker's filters.
import { type Bindings, keyOf, substitute, type Term, type Triple, variablesIn } from "../../../domain/rdf/triples.ts";
import type { RuleTerms } from "../profile/consent/rule-terms.ts";
import { type FactFilter, type Lookup, newLookup } from "./fact-filters.ts";
import { ASKER } from "./rules.ts";
import type { ServiceLayer } from "./service-layer.ts";

export interface FoundSubstitute {
  value: Term;
  inputs: Triple[];
}

/** `bindings` satisfy the rule's check for the fact. Returns null if the value is withheld. */
export async function findSubstitute(
  services: ServiceLayer,
  fact: Triple,
  { target, check, unless, substitute: variable }: RuleTerms,
  bindings: Bindings,
  lookup: Lookup,
): Promise<FoundSubstitute | null> {
  // If substitutes depend on each other in a cycle, they have no value.
  if (!variable || lookup.substituting.includes(fact[1])) return null;
  const targetVariables = variablesIn(target ? [target] : []);
  const { patterns, free } = patternsLeadingTo(variable, check, [ASKER, ...targetVariables]);
  const start = Object.fromEntries(Object.entries(bindings).filter(([name]) => !free.has(name)));

  // The fact that is being replaced is not filtered. The caller applies its other obfuscations to the result.
  const exceptTheFact =
    (filter: FactFilter): FactFilter =>
    async (input, inputLookup) =>
      inputLookup.substituting.at(-1) === fact[1] && keyOf(input.fact) === keyOf(fact)
        ? [input]
        : filter(input, inputLookup);
  const solutions = await services.solve(patterns, start, {
    ...lookup,
    filters: lookup.filters.map(exceptTheFact),
    substituting: [...lookup.substituting, fact[1]],
  });

  const usesFact = [variable, ...variablesIn(patterns)].some((each) => targetVariables.includes(each));
  for (const solution of solutions) {
    if (unless.length > 0 && (await services.solve(unless, solution, newLookup())).length > 0) continue;
    const inputs = [...patterns.map((pattern) => substitute(pattern, solution)), ...(usesFact ? [fact] : [])];
    return { value: solution[variable] ?? variable, inputs };
  }
  return null;
}

/** The patterns that a variable's value comes from, and their variables. The rest of a check is only a condition. */
function patternsLeadingTo(
  variable: Term,
  check: readonly Triple[],
  fixed: readonly Term[],
): { patterns: Triple[]; free: Set<Term> } {
  const free = new Set(fixed.includes(variable) ? [] : [variable]);
  // The loop also visits the variables that it adds.
  for (const each of free)
    for (const other of variablesIn(check.filter((pattern) => pattern.includes(each))))
      if (!fixed.includes(other)) free.add(other);
  return { patterns: check.filter((pattern) => pattern.some((term) => free.has(term))), free };
}
