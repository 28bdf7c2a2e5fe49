import type { Term, Triple } from "../../../domain/rdf/triples.ts";

/** A fact as it may be used. */
export interface FactForm {
  fact: Triple;
  /** 0 for the true value, and otherwise an index of `PRECISIONS`, or `STAND_IN`. */
  coarseness: number;
}

/** It returns no form for a fact that is withheld. */
export type FactFilter = (input: FactForm, lookup: Lookup) => Promise<FactForm[]>;

/** How a need came about. */
export interface Lookup {
  /** The goals that it serves. One that is among them is not pursued again. */
  path: readonly Triple[];
  /** Every fact behind the answer passes each of them, in this order. */
  filters: readonly FactFilter[];
  /** Set when a resource that might have had the answer failed, or could not be asked. */
  doubt: { exists: boolean };
  /** When false, a service that needs facts counts as failed. */
  maySend: boolean;
  /** The predicates whose substitutes it serves to find, the innermost last. */
  substituting: readonly Term[];
}

export const newLookup = (...filters: FactFilter[]): Lookup => ({
  path: [],
  filters,
  doubt: { exists: false },
  maySend: true,
  substituting: [],
});

export async function formsOf(fact: Triple, lookup: Lookup): Promise<FactForm[]> {
  let forms: FactForm[] = [{ fact, coarseness: 0 }];
  for (const filter of lookup.filters) {
    const inputs = forms;
    forms = [];
    for (const input of inputs) forms.push(...(await filter(input, lookup)));
  }
  return forms;
}
