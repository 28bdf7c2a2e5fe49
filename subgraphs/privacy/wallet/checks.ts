// Runs the conditions of rules. They are the owner's own, so they see true values.
import { type Bindings, isVariable, type Term, type Triple, unify, variablesIn } from "../../../domain/rdf/triples.ts";
import { isInPeriod, type Terms } from "../profile/consent/terms.ts";
import { ASKER } from "./rules.ts";
import { need } from "./screens.ts";
import type { ServiceLayer } from "./service-layer.ts";
import type { IsWritable } from "./writable.ts";

export interface Outcome {
  /** Those with which the conditions hold, if they do. */
  bindings?: Bindings;
  /** A resource that they rest on has failed, or facts that are hidden from this asker could change the outcome. */
  isInDoubt: boolean;
}

export class Checks {
  readonly #services: ServiceLayer;
  readonly #own: Bindings;
  readonly #at: Date;
  readonly #isWritable: IsWritable;

  constructor(services: ServiceLayer, { asker, at }: { asker: Term; at: Date }, isWritable: IsWritable) {
    this.#services = services;
    this.#own = { [ASKER]: asker };
    this.#at = at;
    this.#isWritable = isWritable;
  }

  /** By what is known without a call. */
  async beforehand(terms: Terms, goal: Triple): Promise<boolean | "unknown"> {
    const { target, check, unless } = terms;
    if (!isInPeriod(terms, this.#at)) return false;
    if (target?.some((term, at) => !isVariable(term) && !isVariable(goal[at] ?? "") && term !== goal[at])) return false;
    // Only what hangs on no resource, however indirectly, can be settled now.
    const open = new Set(variablesIn(target ? [target] : []));
    let settled = check;
    for (let count = -1; count !== settled.length; ) {
      count = settled.length;
      settled = settled.filter(
        (pattern) =>
          !this.#services.isOpen(pattern) && !this.#isWritable(pattern) && !pattern.some((term) => open.has(term)),
      );
      for (const variable of variablesIn(check.filter((pattern) => !settled.includes(pattern))))
        if (variable !== ASKER) open.add(variable);
    }
    if ((await this.#services.solve(settled, this.#own, need())).length === 0) return false;
    const coversGoal = !target || target.every((term, at) => isVariable(term) || term === goal[at]);
    return settled.length === check.length && unless.length === 0 && coversGoal ? true : "unknown";
  }

  /** `maySend` is false where the outcome decides what a service is sent. */
  async run({ target, check, unless }: Terms, fact: Triple, maySend = true): Promise<Outcome> {
    const start = target ? unify(target, fact, this.#own) : this.#own;
    if (!start) return { isInDoubt: false };
    const why = { ...need(), maySend };
    for (const bindings of await this.#services.solve(check, start, why)) {
      if (unless.length === 0 || (await this.#services.solve(unless, bindings, why)).length === 0)
        return { bindings, isInDoubt: why.doubt.exists || unless.some(this.#isWritable) };
    }
    return { isInDoubt: why.doubt.exists || check.some(this.#isWritable) };
  }
}
