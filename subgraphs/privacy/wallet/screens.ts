import type { Term, Triple } from "../../../domain/rdf/triples.ts";

/** A fact as it may be used. */
export interface Form {
  fact: Triple;
  /** 0 for the true value, and otherwise an index of `PRECISIONS`, or `STAND_IN`. */
  coarseness: number;
}

/** It returns no form for a fact that is withheld. */
export type Screen = (input: Form, why: Need) => Promise<Form[]>;

/** How a need came about. */
export interface Need {
  /** The goals that it serves. One that is among them is not pursued again. */
  path: readonly Triple[];
  /** Every fact behind the answer passes each of them, in this order. */
  screens: readonly Screen[];
  /** Set when a resource that might have had the answer failed, or could not be asked. */
  doubt: { exists: boolean };
  /** When false, a service that needs facts counts as failed. */
  maySend: boolean;
  /** The predicates whose substitutes it serves to find, the innermost last. */
  substituting: readonly Term[];
}

export const need = (...screens: Screen[]): Need => ({
  path: [],
  screens,
  doubt: { exists: false },
  maySend: true,
  substituting: [],
});

export async function formsOf(fact: Triple, why: Need): Promise<Form[]> {
  let forms: Form[] = [{ fact, coarseness: 0 }];
  for (const screen of why.screens) {
    const inputs = forms;
    forms = [];
    for (const input of inputs) forms.push(...(await screen(input, why)));
  }
  return forms;
}
