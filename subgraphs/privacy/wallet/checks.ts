// Runs the conditions of wallet rules: `check` and `unless`. The owner wrote them, so they see the true values.
import { type Bindings, isVariable, type Term, type Triple, unify, variablesIn } from "../../../domain/rdf/triples.ts";
import { isInPeriod, type RuleTerms } from "../profile/consent/rule-terms.ts";
import { newLookup } from "./fact-filters.ts";
import { ASKER } from "./rules.ts";
import type { ServiceLayer } from "./service-layer.ts";
import type { IsWritable } from "./writable-by-others.ts";

export interface CheckOutcome {
  /** The values of the variables with which the conditions hold. Missing if they do not hold. */
  bindings?: Bindings;
  /**
   * True if a resource that the conditions need has failed, or if facts that are hidden from this asker could change
   * the outcome.
   */
  isInDoubt: boolean;
}

export class Checks {
  readonly #services: ServiceLayer;
  readonly #askerBinding: Bindings;
  readonly #at: Date;
  readonly #isWritable: IsWritable;

  constructor(services: ServiceLayer, { asker, at }: { asker: Term; at: Date }, isWritable: IsWritable) {
    this.#services = services;
    this.#askerBinding = { [ASKER]: asker };
    this.#at = at;
    this.#isWritable = isWritable;
  }

  /** Whether a rule applies to a goal, judged without calling any resource. "unknown" means that it may apply. */
  async preCheck(terms: RuleTerms, goal: Triple): Promise<boolean | "unknown"> {
    const { target, check, unless } = terms;
    if (!isInPeriod(terms, this.#at)) return false;
    if (target?.some((term, at) => !isVariable(term) && !isVariable(goal[at] ?? "") && term !== goal[at])) return false;
    // Keeps the patterns that can be decided now. It drops those that a resource could supply, that others could write,
    // or that use a variable of the target. It repeats, to drop those that share a variable with a dropped pattern.
    const openVariables = new Set(variablesIn(target ? [target] : []));
    let settled = check;
    for (let count = -1; count !== settled.length; ) {
      count = settled.length;
      settled = settled.filter(
        (pattern) =>
          !this.#services.canBeSupplied(pattern) &&
          !this.#isWritable(pattern) &&
          !pattern.some((term) => openVariables.has(term)),
      );
      for (const variable of variablesIn(check.filter((pattern) => !settled.includes(pattern))))
        if (variable !== ASKER) openVariables.add(variable);
    }
    if ((await this.#services.solve(settled, this.#askerBinding, newLookup())).length === 0) return false;
    const coversGoal = !target || target.every((term, at) => isVariable(term) || term === goal[at]);
    return settled.length === check.length && unless.length === 0 && coversGoal ? true : "unknown";
  }

  /** Runs a rule's conditions for one fact. Pass `maySend` as false if the outcome decides what a service is sent. */
  async run({ target, check, unless }: RuleTerms, fact: Triple, maySend = true): Promise<CheckOutcome> {
    const start = target ? unify(target, fact, this.#askerBinding) : this.#askerBinding;
    if (!start) return { isInDoubt: false };
    const lookup = { ...newLookup(), maySend };
    for (const bindings of await this.#services.solve(check, start, lookup)) {
      if (unless.length === 0 || (await this.#services.solve(unless, bindings, lookup)).length === 0)
        return { bindings, isInDoubt: lookup.doubt.exists || unless.some(this.#isWritable) };
    }
    return { isInDoubt: lookup.doubt.exists || check.some(this.#isWritable) };
  }
}
