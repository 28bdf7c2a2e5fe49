import { Refusal } from "../../../platform/errors/refusal.ts";
import { Budget, Graph, mostBoundFirst } from "../../../platform/rdf/graph.ts";
import {
  type Bindings,
  isVariable,
  substitute,
  type Term,
  type Triple,
  textOf,
  unify,
} from "../../../platform/rdf/triples.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import { CallFailed } from "../../../platform/transport/outbound.ts";
import { DETAILS, ME } from "./ontology.ts";
import type { Source } from "./resources/sources.ts";
import type { Trace } from "./traces.ts";

const MAX_STEPS = 20_000;
const MAX_CALLS = 50;
const MAX_DEPTH = 6;
const DEADLINE = 5 * SECOND;

declare const layer: unique symbol;

/** What is true, from the core or from a resource. It is not for an asker's eyes. */
export type ServiceFact = Triple & { readonly [layer]: "service" };

/** How a need came about. */
export interface Need {
  /** The needs that it serves. One that is among them is not pursued again. */
  path: readonly string[];
  /** Makes a fact that a resource is given as coarse as the asker's rule. Null withholds it. */
  blur?(fact: Triple): Triple | null;
  /** Set when a resource that might have had the answer failed. */
  doubt: { exists: boolean };
}

export const need = (blur?: Need["blur"]): Need => ({ path: [], blur, doubt: { exists: false } });

/** Joins patterns over facts that are found as they are needed. */
export async function join(
  patterns: readonly Triple[],
  bindings: Bindings,
  budget: Budget,
  find: (goal: Triple) => Promise<readonly Triple[]>,
): Promise<Bindings[]> {
  const [next, ...rest] = mostBoundFirst(patterns, bindings);
  if (!next) return [bindings];
  const solutions: Bindings[] = [];
  for (const fact of await find(substitute(next, bindings))) {
    budget.spend();
    const more = unify(next, fact, bindings);
    if (more) solutions.push(...(await join(rest, more, budget, find)));
  }
  return solutions;
}

/** Backward chaining, for the time of one query. */
export class ServiceLayer {
  readonly budget = new Budget(MAX_STEPS);
  /** The query's context, and what resources have said of the things that they named. */
  readonly context = new Graph();
  readonly #core: Graph;
  readonly #sources: readonly Source[];
  readonly #trace: Trace;
  readonly #calls = new Map<string, Triple[] | null>();
  readonly #deadline = performance.now() + DEADLINE;

  constructor(core: Graph, sources: readonly Source[], trace: Trace) {
    this.#core = core;
    this.#sources = sources;
    this.#trace = trace;
  }

  /** What is known without a call. */
  known(pattern: Triple): Triple[] {
    const facts = [...this.#core.match(pattern), ...this.context.match(pattern)];
    this.budget.spend(1 + facts.length / 10);
    return facts;
  }

  /** Whether a resource could add to what is known of a pattern. */
  isOpen(pattern: Triple): boolean {
    return this.#sources.some((source) => supplying(source, pattern));
  }

  solve(patterns: readonly Triple[], bindings: Bindings, why: Need): Promise<Bindings[]> {
    return join(patterns, bindings, this.budget, async (goal) =>
      (await this.facts(goal, why)).map((fact) => (why.blur ? why.blur(fact) : fact)).filter((fact) => fact !== null),
    );
  }

  /** All values of the goal's subject and predicate, from the first place that has any. A given object makes no difference to where that is. */
  async facts([subject, predicate, object]: Triple, why: Need): Promise<ServiceFact[]> {
    const goal: Triple = [subject, predicate, "?object"];
    if (!this.isOpen(goal)) return this.known([subject, predicate, object]) as ServiceFact[];
    const key = `${isVariable(subject) ? "?" : subject} ${predicate}`;
    const facts = subject === ME && DETAILS.has(predicate) ? [] : this.known(goal);
    if (facts.length > 0) this.#trace.note("KNOWLEDGE", `The wallet knows ${textOf(predicate)} itself.`);
    if (why.path.includes(key) || why.path.length === MAX_DEPTH) return facts as ServiceFact[];

    let failed = false;
    for (const source of this.#sources) {
      const bindings = supplying(source, goal);
      if (!bindings) continue;
      // Known facts and preferences add up. A resource is asked only while there is nothing.
      if (facts.length > 0 && source.tier !== "KNOWN") break;
      for (const given of await this.solve(source.given, bindings, { ...why, path: [...why.path, key] })) {
        const supplied = await this.#call(source, given);
        failed ||= supplied === null;
        facts.push(...(supplied ?? []).filter((fact) => unify(goal, fact)));
      }
    }
    why.doubt.exists ||= failed && facts.length === 0;
    return new Graph(facts).triples as ServiceFact[];
  }

  async #call(source: Source, given: Bindings): Promise<Triple[] | null> {
    const key = JSON.stringify([this.#sources.indexOf(source), given]);
    const earlier = this.#calls.get(key);
    if (earlier !== undefined) return earlier;
    if (this.#calls.size === MAX_CALLS || performance.now() > this.#deadline) {
      throw new Refusal("LIMIT_EXCEEDED", `An answer may take ${MAX_CALLS} calls and ${DEADLINE / SECOND} seconds.`);
    }
    const step = source.tier === "KNOWN" ? "KNOWLEDGE" : "RESOURCE";
    let facts: Triple[] | null = null;
    try {
      facts = await source.call(given);
      this.#trace.note(step, `Asked ${source.label}.`);
    } catch (error) {
      if (!(error instanceof CallFailed)) throw error;
      this.#trace.note(step, `Asking ${source.label} failed: ${error.message}.`);
    }
    this.#calls.set(key, facts);
    for (const fact of facts ?? []) if (!supplying(source, fact)) this.context.add(fact);
    return facts;
  }
}

/** The bindings with which a source could supply a goal's subject and predicate. */
function supplying({ supplies }: Source, [subject, predicate]: Triple): Record<string, Term> | null {
  for (const [own, ownPredicate] of supplies) {
    if (ownPredicate !== predicate) continue;
    if (isVariable(subject) || own === subject) return {};
    if (isVariable(own)) return { [own]: subject };
  }
  return null;
}
