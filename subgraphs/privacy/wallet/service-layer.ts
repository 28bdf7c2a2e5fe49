// The middle layer of a wallet, which finds true values. index.ts explains how the layers fit together.
import { Graph, JoinBudget, mostBoundFirst } from "../../../domain/rdf/graph.ts";
import {
  type Bindings,
  isVariable,
  keyOf,
  substitute,
  type Term,
  type Triple,
  textOf,
  unify,
} from "../../../domain/rdf/triples.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import { CallFailed } from "../../../platform/transport/outbound.ts";
import type { Wallet } from "./contents.ts";
import { type FactFilter, formsOf, type Lookup } from "./fact-filters.ts";
import { Lineage } from "./lineage.ts";
import { DETAILS, ME } from "./ontology.ts";
import { Origins } from "./origins.ts";
import type { Source } from "./resources/sources.ts";
import type { Trace } from "./traces.ts";

const MAX_STEPS = 20_000;
const MAX_CALLS = 50;
const MAX_DEPTH = 6;
const DEADLINE = 5 * SECOND;

declare const layer: unique symbol;

/** A true fact, from the core or from a source. It must pass the privacy layer before an asker sees it. */
export type ServiceFact = Triple & { readonly [layer]: "service" };

/** Finds all bindings that satisfy every pattern. `find` supplies the facts for one pattern, when they are needed. */
export async function joinPatterns(
  patterns: readonly Triple[],
  bindings: Bindings,
  budget: JoinBudget,
  find: (goal: Triple) => Promise<readonly Triple[]>,
): Promise<Bindings[]> {
  const [next, ...rest] = mostBoundFirst(patterns, bindings);
  if (!next) return [bindings];
  const solutions: Bindings[] = [];
  for (const fact of await find(substitute(next, bindings))) {
    budget.spend();
    const more = unify(next, fact, bindings);
    if (more) solutions.push(...(await joinPatterns(rest, more, budget, find)));
  }
  return solutions;
}

/** Resolves once the audit log has recorded that data of these categories is sent to a service. */
export type RecordSending = (host: string, categories: string[]) => Promise<void>;

/** Every fact is filtered and recorded before it is sent to a service. */
export interface ServiceGuard {
  filter: FactFilter;
  record: RecordSending;
}

/**
 * Finds facts by backward chaining: to call a source, it first finds the facts that the source must be given. One
 * instance serves one privacy layer, whose queries share its limits on steps, calls and time.
 */
export class ServiceLayer {
  readonly budget = new JoinBudget(MAX_STEPS);
  /** Facts about the query, such as who is asking, and the side facts that sources have returned. */
  readonly context = new Graph();
  readonly origins: Origins;
  readonly lineage: Lineage;
  readonly #core: Graph;
  readonly #guard: ServiceGuard;
  readonly #supplied = new Set<string>();
  readonly #sources: readonly Source[];
  readonly #trace: Trace;
  /** The answer of each call so far. Null for a call that failed. */
  readonly #calls = new Map<string, Triple[] | null>();
  readonly #deadline = performance.now() + DEADLINE;

  constructor(wallet: Wallet, sources: readonly Source[], trace: Trace, guard: ServiceGuard) {
    this.origins = new Origins(wallet, this.budget);
    this.lineage = new Lineage(wallet, this.origins);
    this.#core = wallet.core;
    this.#guard = guard;
    this.#sources = sources;
    this.#trace = trace;
  }

  /** The facts that match a pattern, without calling any source. */
  knownFacts(pattern: Triple): Triple[] {
    const facts = [...this.#core.match(pattern), ...this.context.match(pattern)];
    this.budget.spend(1 + facts.length / 10);
    return facts;
  }

  /** Whether any source can supply facts with this pattern's subject and predicate. */
  canBeSupplied(pattern: Triple): boolean {
    return this.#sources.some((source) => bindingsToSupply(source, pattern));
  }

  /** Whether a source has returned this fact so far. */
  wasSupplied(fact: Triple): boolean {
    return this.#supplied.has(keyOf(fact));
  }

  /**
   * Finds all bindings that satisfy the patterns. If the lookup has filters, the patterns are matched against the
   * filtered forms, never against the true values.
   */
  solve(patterns: readonly Triple[], bindings: Bindings, lookup: Lookup): Promise<Bindings[]> {
    return joinPatterns(patterns, bindings, this.budget, async (goal) => {
      if (lookup.filters.length === 0) return this.findFacts(goal, lookup);
      const forms: Triple[] = [];
      for (const fact of await this.findFacts([goal[0], goal[1], "?object"], lookup))
        forms.push(...(await formsOf(fact, lookup)).map((form) => form.fact));
      return forms;
    });
  }

  /**
   * Finds the values of the goal's subject and predicate, from the first source that has any. The goal's object does
   * not affect which source that is. The lookup's filters apply to the source facts, not to the returned facts.
   */
  async findFacts([subject, predicate, object]: Triple, lookup: Lookup): Promise<ServiceFact[]> {
    const goal: Triple = [subject, predicate, "?object"];
    if (!this.canBeSupplied(goal))
      return (await this.origins.usableFacts(this.knownFacts([subject, predicate, object]), lookup)) as ServiceFact[];
    const known =
      subject === ME && DETAILS.has(predicate) ? [] : await this.origins.usableFacts(this.knownFacts(goal), lookup);
    if (known.length > 0) this.#trace.note("KNOWLEDGE", `The wallet knows ${textOf(predicate)} itself.`);
    return this.askSources(goal, lookup, known);
  }

  /** Returns `known`, with the values that the sources add for the goal's subject and predicate. */
  async askSources(
    [subject, predicate]: Triple,
    lookup: Lookup,
    known: readonly Triple[] = [],
  ): Promise<ServiceFact[]> {
    const goal: Triple = [isVariable(subject) ? "?subject" : subject, predicate, "?object"];
    const facts = [...known];
    if (lookup.path.some((served) => keyOf(served) === keyOf(goal)) || lookup.path.length === MAX_DEPTH)
      return facts as ServiceFact[];

    let failed = false;
    for (const source of this.#sources) {
      const bindings = bindingsToSupply(source, goal);
      if (!bindings) continue;
      // Stored facts and preferences are all used together. Any other source is called only while there is no value
      // yet.
      if (facts.length > 0 && source.tier !== "KNOWN") break;
      const inputs = await this.#inputsOf(source, bindings, { ...lookup, path: [...lookup.path, goal] });
      failed ||= inputs === null;
      for (const given of inputs ?? []) {
        const answer = await this.#call(source, given);
        failed ||= answer === null;
        for (const fact of answer ?? [])
          if (unify(goal, fact) && (await this.origins.mayDescribe(fact, lookup))) facts.push(fact);
      }
    }
    lookup.doubt.exists ||= failed && facts.length === 0;
    return new Graph(facts).triples as ServiceFact[];
  }

  /**
   * Finds the inputs for a source. Returns null if an obfuscation or a denial leaves a service without its inputs,
   * which counts as a failure of that service.
   */
  async #inputsOf(source: Source, bindings: Bindings, lookup: Lookup): Promise<Bindings[] | null> {
    if (!source.isService) return this.solve(source.given, bindings, lookup);
    if (!lookup.maySend && source.given.length > 0) return null;
    let isLimited = false;
    const forService: FactFilter = async (input, inputLookup) => {
      const forms = await this.#guard.filter(input, inputLookup);
      isLimited ||= forms[0] !== input;
      return forms;
    };
    const inputs = await this.solve(source.given, bindings, { ...lookup, filters: [...lookup.filters, forService] });
    return isLimited && inputs.length === 0 ? null : inputs;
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
    const inputs = source.given.map((pattern) => substitute(pattern, given));
    try {
      facts = await source.call(given, async (host) => {
        if (inputs.length > 0) await this.#guard.record(host, [...(await this.lineage.categoriesOf(inputs))]);
      });
      this.#trace.note(step, `Asked ${source.label}.`);
    } catch (error) {
      if (!(error instanceof CallFailed)) throw error;
      this.#trace.note(step, `Asking ${source.label} failed: ${error.message}.`);
    }
    this.#calls.set(key, facts);
    this.origins.noteAnswer(facts ?? []);
    for (const fact of facts ?? []) {
      this.#supplied.add(keyOf(fact));
      this.lineage.note(fact, inputs);
      if (!bindingsToSupply(source, fact)) this.context.add(fact);
    }
    return facts;
  }
}

/** The bindings with which a source could supply a goal's subject and predicate. Null if it cannot. */
function bindingsToSupply({ supplies }: Source, [subject, predicate]: Triple): Record<string, Term> | null {
  for (const [suppliedSubject, suppliedPredicate] of supplies) {
    if (suppliedPredicate !== predicate) continue;
    if (isVariable(subject) || suppliedSubject === subject) return {};
    if (isVariable(suppliedSubject)) return { [suppliedSubject]: subject };
  }
  return null;
}
