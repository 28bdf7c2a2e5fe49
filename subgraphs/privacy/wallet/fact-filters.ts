// A fact filter decides in which form a source fact may be used to derive another fact: true, blurred, replaced, or not
// at all. The service layer passes every source fact through the filters of the current lookup.
import type { Term, Triple } from "../../../domain/rdf/triples.ts";

/** A fact with its true, blurred or substitute value. */
export interface FactForm {
  fact: Triple;
  /** 0 for the true value. Otherwise an index into `PRECISIONS`, or `SUBSTITUTE_COARSENESS`. */
  coarseness: number;
}

/** Returns an empty list for a fact that is withheld. */
export type FactFilter = (input: FactForm, lookup: Lookup) => Promise<FactForm[]>;

/** The state of one search for facts, which is passed down to the searches for their source facts. */
export interface Lookup {
  /** The goals that led to this search. A goal that is already here is not searched again, which prevents loops. */
  path: readonly Triple[];
  /** Every source fact of the answer must pass each of these filters, in this order. */
  filters: readonly FactFilter[];
  /**
   * Set if a resource that might have had the answer failed, or could not be called. It is an object so that nested
   * searches share it.
   */
  doubt: { exists: boolean };
  /** If false, a service that must be sent facts is not called, and counts as failed. */
  maySend: boolean;
  /** The predicates whose substitutes are being searched for, the innermost last. */
  substituting: readonly Term[];
}

export const newLookup = (...filters: FactFilter[]): Lookup => ({
  path: [],
  filters,
  doubt: { exists: false },
  maySend: true,
  substituting: [],
});

/** Passes a true fact through all filters of the lookup. */
export async function formsOf(fact: Triple, lookup: Lookup): Promise<FactForm[]> {
  let forms: FactForm[] = [{ fact, coarseness: 0 }];
  for (const filter of lookup.filters) {
    const inputs = forms;
    forms = [];
    for (const input of inputs) forms.push(...(await filter(input, lookup)));
  }
  return forms;
}
