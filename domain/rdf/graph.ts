import { Refusal } from "../../platform/errors/refusal.ts";
import { type Bindings, isVariable, substitute, type Term, type Triple, unify } from "./triples.ts";

/** Limits the work done in joins, which can grow as a power of the number of facts. */
export class JoinBudget {
  readonly #limit: number;
  #spent = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get spent(): number {
    return this.#spent;
  }

  spend(steps = 1): void {
    this.#spent += steps;
    if (this.#spent > this.#limit)
      throw new Refusal("LIMIT_EXCEEDED", `Working this out takes over ${this.#limit} steps. Join fewer facts.`);
  }
}

type Index = Map<Term, Set<Term>>;

function addToIndex(index: Index, key: Term, value: Term): void {
  index.set(key, (index.get(key) ?? new Set()).add(value));
}

/** A set of triples, indexed by predicate and subject, and by predicate and object. */
export class Graph {
  readonly triples: Triple[] = [];
  readonly #byPredicate = new Map<Term, { objects: Index; subjects: Index }>();

  constructor(triples: Iterable<Triple> = []) {
    for (const triple of triples) this.add(triple);
  }

  add(triple: Triple): void {
    const [subject, predicate, object] = triple;
    const pairs = this.#byPredicate.get(predicate) ?? { objects: new Map(), subjects: new Map() };
    if (pairs.objects.get(subject)?.has(object)) return;
    this.#byPredicate.set(predicate, pairs);
    addToIndex(pairs.objects, subject, object);
    addToIndex(pairs.subjects, object, subject);
    this.triples.push(triple);
  }

  has([subject, predicate, object]: Triple): boolean {
    return this.#byPredicate.get(predicate)?.objects.get(subject)?.has(object) ?? false;
  }

  /** Yields the triples that fit a pattern, in which each variable matches any term. */
  *match([subject, predicate, object]: Triple): Generator<Triple> {
    for (const matchedPredicate of isVariable(predicate) ? this.#byPredicate.keys() : [predicate]) {
      const pairs = this.#byPredicate.get(matchedPredicate);
      if (!pairs) continue;
      let subjects: Iterable<Term> = [subject];
      if (isVariable(subject))
        subjects = isVariable(object) ? pairs.objects.keys() : (pairs.subjects.get(object) ?? []);
      for (const matchedSubject of subjects) {
        const objects = pairs.objects.get(matchedSubject) ?? new Set<Term>();
        if (isVariable(object))
          for (const matchedObject of objects) yield [matchedSubject, matchedPredicate, matchedObject];
        else if (objects.has(object)) yield [matchedSubject, matchedPredicate, object];
      }
    }
  }

  objects(subject: Term, predicate: Term): Term[] {
    return [...(this.#byPredicate.get(predicate)?.objects.get(subject) ?? [])];
  }

  /**
   * Yields every set of bindings that satisfies all the patterns. It also yields null for each fact that it tries, so
   * that the caller can pause during a long join.
   */
  *solveInTurns(patterns: readonly Triple[], bindings: Bindings, budget: JoinBudget): Generator<Bindings | null> {
    const [next, ...rest] = mostBoundFirst(patterns, bindings);
    if (!next) return yield bindings;
    for (const triple of this.match(substitute(next, bindings))) {
      budget.spend();
      yield null;
      const more = unify(next, triple, bindings);
      if (more) yield* this.solveInTurns(rest, more, budget);
    }
  }
}

/** Orders patterns so that those with the fewest unbound variables come first, which keeps a join small. */
export function mostBoundFirst(patterns: readonly Triple[], bindings: Bindings): Triple[] {
  const unboundWeight = (pattern: Triple): number => {
    const [subject, ...others] = substitute(pattern, bindings).map(isVariable);
    return 3 * Number(subject) + 2 * others.filter(Boolean).length;
  };
  return patterns.length > 1 ? patterns.toSorted((a, b) => unboundWeight(a) - unboundWeight(b)) : [...patterns];
}
