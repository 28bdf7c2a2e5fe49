import { Parser, type Quad, termToId } from "n3";
import { messageOf } from "../../platform/errors/operator-error.ts";
import { Refusal } from "../../platform/errors/refusal.ts";

/** A bare IRI, a `"literal"`, a `_:blank` node or a `?variable`. */
export type Term = string;
export type Triple = readonly [subject: Term, predicate: Term, object: Term];
export type Bindings = Readonly<Record<string, Term>>;

export const PREFIXES = {
  "": "https://specs.aislewise.example/wallet#",
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  owl: "http://www.w3.org/2002/07/owl#",
};

const PRELUDE = Object.entries(PREFIXES)
  .map(([prefix, iri]) => `@prefix ${prefix}: <${iri}>.`)
  .join(" ");

export const isVariable = (term: Term): boolean => term.startsWith("?");
export const isLiteral = (term: Term): boolean => term.startsWith('"');
export const literal = (text: string | number | boolean): Term => `"${text}"`;

/** A unique key for a triple, for sets and maps. It is unambiguous because only the object can contain a space. */
export const keyOf = (triple: Triple): string => triple.join(" ");

/** The text of a literal, or an IRI shortened with one of `PREFIXES` if possible. */
export function textOf(term: Term): string {
  if (isLiteral(term)) return term.slice(1, term.lastIndexOf('"'));
  const [prefix, iri] = Object.entries(PREFIXES).find(([, namespace]) => term.startsWith(namespace)) ?? [];
  return iri ? `${prefix}:${term.slice(iri.length)}` : term;
}

export function tripleOf({ subject, predicate, object }: Quad): Triple {
  return [termToId(subject), termToId(predicate), termToId(object)];
}

/** Parses Turtle that may use `?variables` and `PREFIXES`. The final full stop is optional. */
export function parsePatterns(text: string, ...field: string[]): Triple[] {
  if (text.trim() === "") return [];
  try {
    const quads = new Parser({ format: "text/n3" }).parse(`${PRELUDE} ${text.trim().replace(/\.$/, "")}\n.`);
    if (!quads.every(isPlainTriple)) throw new Error("Only plain triples are allowed.");
    return quads.map(tripleOf);
  } catch (error) {
    throw new Refusal("INVALID_INPUT", `These are not triple patterns: ${messageOf(error).slice(0, 200)}`, ...field);
  }
}

function isPlainTriple({ graph, subject, object }: Quad): boolean {
  const isPlainTerm = ({ termType }: { termType: string }): boolean =>
    /^(NamedNode|Literal|Variable|BlankNode)$/.test(termType);
  return !graph.value && isPlainTerm(subject) && isPlainTerm(object);
}

export function mapTerms([subject, predicate, object]: Triple, change: (term: Term) => Term): Triple {
  return [change(subject), change(predicate), change(object)];
}

export function substitute(pattern: Triple, bindings: Bindings): Triple {
  return mapTerms(pattern, (term) => (isVariable(term) ? (bindings[term] ?? term) : term));
}

/** Extends the bindings so that the pattern equals the triple. Null if that is impossible. */
export function unify(pattern: Triple, triple: Triple, initial: Bindings = {}): Bindings | null {
  let bindings = initial;
  for (const at of [0, 1, 2] as const) {
    const term = isVariable(pattern[at]) ? bindings[pattern[at]] : pattern[at];
    if (term === undefined) bindings = { ...bindings, [pattern[at]]: triple[at] };
    else if (term !== triple[at]) return null;
  }
  return bindings;
}

export function variablesIn(patterns: readonly Triple[]): Term[] {
  return [...new Set(patterns.flat().filter(isVariable))];
}
