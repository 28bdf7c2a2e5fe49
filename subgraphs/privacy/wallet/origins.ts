// Stops an inferred fact or a side fact from revealing something that the asker's filters hide.
import type { JoinBudget } from "../../../domain/rdf/graph.ts";
import { Graph } from "../../../domain/rdf/graph.ts";
import { isLiteral, keyOf, type Term, type Triple } from "../../../domain/rdf/triples.ts";
import type { Wallet } from "./contents.ts";
import { type FactFilter, formsOf, type Lookup } from "./fact-filters.ts";
import { SUBSTITUTE_COARSENESS } from "./obfuscated-values.ts";
import { LOCATION, ME, TYPE, WITHIN } from "./ontology.ts";
import { premisesOf } from "./provenance.ts";

/**
 * A source's answer has main facts, such as `:me :location <aisle>`. It may also have side facts, which describe the
 * value of a main fact, such as `<aisle> :within <store>`.
 */
const isMainFact = ([subject, predicate]: Triple): boolean => subject === ME || predicate === LOCATION;

/** Decides whether an inferred fact or a side fact may be used, from the facts that it comes from. */
export class Origins {
  readonly #wallet: Wallet;
  readonly #budget: JoinBudget;
  /** For each fact that is not a main fact, the source's answer that contained it. */
  readonly #answers = new Map<string, { main: Triple[]; all: Graph }>();
  readonly #usable = new WeakMap<readonly FactFilter[], Map<string, boolean>>();

  constructor(wallet: Wallet, budget: JoinBudget) {
    this.#wallet = wallet;
    this.#budget = budget;
  }

  noteAnswer(facts: readonly Triple[]): void {
    const answer = { main: facts.filter(isMainFact), all: new Graph(facts) };
    for (const fact of facts) if (!isMainFact(fact)) this.#answers.set(keyOf(fact), answer);
  }

  /** Keeps the facts whose premises, or whose main facts, pass the lookup's filters. */
  async usableFacts(facts: Triple[], lookup: Lookup): Promise<Triple[]> {
    if (lookup.filters.length === 0) return facts;
    const passed: Triple[] = [];
    for (const fact of facts) {
      if (
        this.#wallet.core.has(fact) ? await this.#hasUsablePremises(fact, lookup) : await this.mayDescribe(fact, lookup)
      )
        passed.push(fact);
    }
    return passed;
  }

  /**
   * False for a side fact that names something which the filters hide, such as the aisle if only the town is allowed.
   */
  async mayDescribe(fact: Triple, lookup: Lookup): Promise<boolean> {
    const answer = this.#answers.get(keyOf(fact));
    if (!answer || lookup.filters.length === 0) return true;
    const named = new Set<Term>();
    const visible = new Set<Term>();
    for (const main of answer.main.filter(([, , value]) => !isLiteral(value))) {
      const described = this.#reachableFrom(answer.all, main[2], "?predicate");
      for (const term of described) named.add(term);
      for (const { fact: form, coarseness } of await formsOf(main, lookup)) {
        // Side facts exist only for true values, so using them would reveal when a substitute happens to be true.
        if (coarseness === SUBSTITUTE_COARSENESS) continue;
        for (const term of coarseness === 0 ? described : this.#reachableFrom(answer.all, form[2], WITHIN))
          visible.add(term);
      }
    }
    return [fact[0], fact[2]].every((term) => !named.has(term) || visible.has(term));
  }

  /** The main facts whose values a side fact describes. */
  describedBy(fact: Triple): Triple[] {
    const answer = this.#answers.get(keyOf(fact));
    if (!answer) return [];
    return answer.main.filter(([, , value]) => {
      if (isLiteral(value)) return false;
      const described = this.#reachableFrom(answer.all, value, "?predicate");
      return described.has(fact[0]) || described.has(fact[2]);
    });
  }

  /** The core is not inferred again from blurred values, so each premise must pass the filters unchanged. */
  async #hasUsablePremises(fact: Triple, lookup: Lookup): Promise<boolean> {
    const usable = this.#usable.get(lookup.filters) ?? new Map<string, boolean>();
    this.#usable.set(lookup.filters, usable);
    const premises = await premisesOf(this.#wallet, fact);
    for (const premise of premises ?? []) {
      const key = keyOf(premise);
      this.#budget.spend(0.1);
      if (!usable.has(key)) {
        const forms = await formsOf(premise, lookup);
        const isUnchanged = forms.some(
          (form) => form.coarseness !== SUBSTITUTE_COARSENESS && form.fact[2] === premise[2],
        );
        usable.set(key, isUnchanged && (await this.#hasUsablePremises(premise, lookup)));
      }
      if (!usable.get(key)) return false;
    }
    return premises !== null;
  }

  /** `start`, and everything that the answer links it to through `via`. Classes and literals are left out. */
  #reachableFrom(answer: Graph, start: Term, via: Term): Set<Term> {
    const reached = new Set([start]);
    for (const term of reached) {
      this.#budget.spend(0.1);
      for (const [, predicate, object] of answer.match([term, via, "?object"]))
        if (predicate !== TYPE && !isLiteral(object)) reached.add(object);
    }
    return reached;
  }
}
