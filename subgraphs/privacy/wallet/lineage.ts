// For one asker's questions: which facts each fact was made from, so that the audit log can name all that left with it.
import { keyOf, type Triple } from "../../../domain/rdf/triples.ts";
import type { Wallet } from "./contents.ts";
import { categoryOf } from "./ontology.ts";
import type { Origins } from "./origins.ts";
import { premisesOf } from "./provenance.ts";

export class Lineage {
  readonly #wallet: Wallet;
  readonly #origins: Origins;
  readonly #inputs = new Map<string, Map<string, Triple>>();

  constructor(wallet: Wallet, origins: Origins) {
    this.#wallet = wallet;
    this.#origins = origins;
  }

  /** For what a source supplied, a blurred value, or a substitute that a check found. */
  note(fact: Triple, inputs: readonly Triple[]): void {
    const knownInputs = this.#inputs.get(keyOf(fact)) ?? new Map<string, Triple>();
    for (const input of inputs) knownInputs.set(keyOf(input), input);
    this.#inputs.set(keyOf(fact), knownInputs);
  }

  isMadeFrom(fact: Triple, input: Triple): boolean {
    return this.#inputs.get(keyOf(fact))?.has(keyOf(input)) ?? false;
  }

  /** The facts that one comes from directly. */
  async sourceFactsOf(fact: Triple): Promise<Triple[]> {
    const origins = this.#wallet.core.has(fact)
      ? await premisesOf(this.#wallet, fact)
      : this.#origins.describedBy(fact);
    return [...(origins ?? []), ...(this.#inputs.get(keyOf(fact))?.values() ?? [])];
  }

  /** Those of some facts, and of all that lies behind them. */
  async categoriesOf(facts: readonly Triple[]): Promise<Set<string>> {
    const all = new Map(facts.map((fact) => [keyOf(fact), fact]));
    // The map grows while it is gone through.
    for (const fact of all.values()) for (const input of await this.sourceFactsOf(fact)) all.set(keyOf(input), input);
    return new Set([...all.values()].map(([, predicate]) => categoryOf(predicate)));
  }
}
